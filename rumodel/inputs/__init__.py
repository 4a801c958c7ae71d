"""From what users give (project files, rules, series) to checked inputs."""
