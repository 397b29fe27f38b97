sensord-gateway(8)

# NAME

sensord-gateway - take walks from patients' phones

# SYNOPSIS

*sensord-gateway* [_OPTION_...]

# DESCRIPTION

Serves the page on which a patient records a walk, and leaves each walk in an
inbox for *sensord-record*(8). It cannot read the clinic's database. It is off
until *systemctl enable --now sensord-gateway*. Links are made in the viewer or
with *sensorctl link add*.

# OPTIONS

Each is also a key under *[gateway]* in _/etc/sensord/gateway.conf_, with
underscores for dashes. SIGHUP reads that file and the certificate again.

*--url* _URL_
	By which phones reach it.

*--listen* _ADDRESS_, *--port* _N_
	127.0.0.1 and 8443. Under systemd, _sensord-gateway.socket_ says where.

*--certificate* _FILE_, *--key* _FILE_
	In PEM. Without them, one is generated in the *--state-dir*.

*--plain*
	Speak HTTP, to a reverse proxy on this machine.

*--patience-s* _N_
	The time for a request, beside a second for each 10 kB; 20.

*--push-quiet-s* _N_
	After this, a recording that Sensor Logger pushes has ended; 30.

*--inbox* _DIR_, *--config* _FILE_
	Instead of _/var/lib/sensord-inbox_, and the configuration.

# SEE ALSO

*sensord*(8), *sensorctl*(1)
