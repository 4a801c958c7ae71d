from rumodel.readers.in_settings import saved_tables, tables_in, with_frames_copied, with_tables

__all__ = ["saved_tables", "tables_in", "with_frames_copied", "with_tables"]
