sensorctl(1)

# NAME

sensorctl - work sensord from a terminal

# SYNOPSIS

*sensorctl* _COMMAND_ [_OPTION_...]

# DESCRIPTION

*sensorctl --help* lists the commands, and each has a *--help* of its own.

*status*, *doctor*, *watch*, *state*
	See the devices, the installation and the stream.

*calibrate*, *recentre*, *laser*, *range*, *sweep*, *bootloader*
	Work the devices.

*exam run*|*start*|*pause*|*resume*|*repeat*|*next*|*abort*
	Examine. The exams are tracing, reach, range, position, pursuit, jumps and
	spine. *--parts* takes rotation, flexion and side_bend for range; left,
	right, flexion and extension for position; and standing, flexion,
	extension, left, right, cervical and surface for spine.

*patient*, *exam list*|*show*|*note*|*rescore*, *shape*, *protocol*, *link*
	Keep the records.

*report*, *export*, *check*, *backup*
	Get them out.

*key server*, *key viewer*
	Let viewers in other rooms connect.

*fuse*, *spot*, *trace*, *spine*, *gait*, *correct*
	Work on files, without the daemon.

# OPTIONS

*--json*
	Print JSON.

*--runtime-dir* _DIR_, *--database* _FILE_
	Instead of _/run/sensord_ and _/var/lib/sensord-records/clinic.db_.

*--remote* _FILE_
	Reach a daemon in another room.

# EXIT STATUS

0 when done; 1 on bad input or failure, with one line that names the cause; 2 on
wrong usage.

# SEE ALSO

*sensord*(8), *sensord-view*(1)
