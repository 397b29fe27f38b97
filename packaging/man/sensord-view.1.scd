sensord-view(1)

# NAME

sensord-view - the clinician's console and the patient's screen

# SYNOPSIS

*sensord-view* [_OPTION_...]

# OPTIONS

*--patient*
	Be the patient's screen, which never opens the database.

*--monitor* _N_, *--windowed*
	For the patient's screen; else it fills the last monitor. F11 toggles.

*--mute*
	Play no sound cues.

*--remote* _FILE_
	Reach a daemon in another room, by a file from *sensorctl key viewer*.

*--runtime-dir* _DIR_, *--database* _FILE_
	Instead of the usual ones.

# KEYS

F5 starts, F6 pauses or resumes, F7 repeats a trial, F8 or Page Down goes on, F9
aborts, and F4 recentres. F1 lists all keys.

# SEE ALSO

*sensord*(8), *sensorctl*(1)
