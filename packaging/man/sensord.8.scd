sensord(8)

# NAME

sensord - motion sensors as instruments for physiotherapy

# SYNOPSIS

*sensord* [_OPTION_...]

# DESCRIPTION

*sensord* owns the head sensor and the wheel. It runs fusion, projection and
the examinations, and publishes the results on ZeroMQ. It measures and does not
diagnose, and is not a certified medical device.

# OPTIONS

*--simulate*
	Run simulated devices, and leave real ones alone.

*--replay* _FILE_
	Play a sample table once, when someone subscribes.

*--speed* _TIMES_
	Of a simulation or replay.

*--method* default|paper
	Use the published equations, for comparison.

*--runtime-dir* _DIR_, *--state-dir* _DIR_, *--config* _FILE_
	Instead of the places under FILES.

*--check*
	Only check the configuration.

# SIGNALS

SIGHUP reads the configuration and the viewers' keys again. SIGTERM ends an exam
as interrupted, and gives the recorder two seconds to store it.

# FILES

_/etc/sensord/sensord.conf_
	The configuration.

_/run/sensord_
	The sockets _stream_ and _control_, for the group *sensord*.

_/var/lib/sensord_
	Calibrations.

_/usr/share/doc/sensord/docs_
	The manual.

# SEE ALSO

*sensorctl*(1), *sensord-view*(1), *sensord-record*(8), *sensord-gateway*(8)
