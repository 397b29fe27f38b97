sensord-record(8)

# NAME

sensord-record - store sensord's examinations

# SYNOPSIS

*sensord-record* [_OPTION_...]

# DESCRIPTION

Stores exams with their raw samples, and files the walks that the gateway has
received. It waits for a daemon that is not there, and after a pause of up to
two minutes fetches what it missed.

# OPTIONS

Each is also a key under *[recorder]* in _/etc/sensord/record.conf_, with
underscores for dashes. SIGHUP reads that file again.

*--database* _FILE_
	Instead of _/var/lib/sensord-records/clinic.db_.

*--all*
	Also record every event of every topic.

*--max-mb* _N_, *--max-days* _N_
	The limits of those recordings, 1000 and 7. Exams are never dropped.

*--runtime-dir* _DIR_, *--inbox* _DIR_, *--config* _FILE_
	The daemon's sockets, the gateway's inbox, and the configuration.

# SEE ALSO

*sensord*(8), *sensorctl*(1)
