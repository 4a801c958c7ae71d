"""The sections of a project file. Each key is declared here once, with its range, default, label and traits."""
