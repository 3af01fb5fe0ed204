"""The version of the program and of each file format it writes."""

VERSION = "0.1.0"
SCENARIO_FORMAT = 1
RESULT_FORMAT = 1
RESTART_FORMAT = 1
STUDY_FORMAT = 1
