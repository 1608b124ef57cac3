"""The exercises: module `lesson07` holds `EXERCISES`, with keys "7.1", "7.2" and so on."""
