/* The daemon's settings; docs/configuration.md lists the keys. */
#pragma once

#include "daemon/core/spine/roll.h"
#include "daemon/devices/serial_port.h"
#include "daemon/devices/sim/patient.h"
#include "proto/common/ini_file.h"

#define CONFIG_PATH_DEFAULT "/etc/sensord/sensord.conf"

enum use_mag {
	MAG_IF_CALIBRATED,
	MAG_ALWAYS,
	MAG_NEVER
};
enum button_action {
	BUTTON_RECENTRE,
	BUTTON_NEXT,
	BUTTON_NOTHING
};
enum {
	HEAD_BUTTONS = 2
};

/* An int holds the enum named beside it. */
struct config {
	char runtime_dir[INI_TEXT_SIZE], state_dir[INI_TEXT_SIZE];
	int method; /* method */

	struct usb_id head_id;
	double gyro_range_dps;
	int use_mag;               /* use_mag */
	int buttons[HEAD_BUTTONS]; /* button_action */
	struct vec3 laser_mm;
	double distance_mm;

	struct serial_choice head_ports, wheel_ports;
	struct wheel_geometry geometry;
	char network_listen[INI_TEXT_SIZE], network_key[INI_TEXT_SIZE],
		network_viewers[INI_TEXT_SIZE];
	double network_port;

	double speed, seed;
	struct patient patient;
};

void config_init(struct config *config);
bool config_read(struct config *config, const char *path, struct problem *problem);

bool gyro_range_check(double range_dps, struct problem *problem);
