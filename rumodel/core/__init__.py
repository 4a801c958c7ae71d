"""What every room shares: bilingual text, units, errors, safe writing, settings and the Report."""
