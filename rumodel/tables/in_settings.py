from rumodel.readers.in_settings import tables_in, with_frames_copied, with_tables

__all__ = ["tables_in", "with_frames_copied", "with_tables"]
