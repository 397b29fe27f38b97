#include "daemon/service/config.h"

#include <stdlib.h>
#include <string.h>

#include "build.h"
#include "daemon/core/motion/motion.h"
#include "daemon/core/neck/screen.h"
#include "proto/common/endpoints.h"
#include "proto/common/keys.h"

_Static_assert(sizeof(((struct serial_choice *)0)->port) == INI_TEXT_SIZE, "read as text");

void config_init(struct config *config)
{
	*config = (struct config){
		.runtime_dir = RUNTIME_DIR_DEFAULT,
		.state_dir = "/var/lib/sensord",
		.head_id = { SENSORD_USB_VENDOR, SENSORD_USB_PRODUCT },
		.gyro_range_dps = 500,
		.buttons = { BUTTON_RECENTRE, BUTTON_NEXT },
		.laser_mm = LASER_DEFAULT_MM,
		.distance_mm = DISTANCE_DEFAULT_MM,
		/* CH340 and FT232R, the bridges that Nanos come with. */
		.wheel_ports = { .bridges = { { 0x1a86, 0x7523 }, { 0x0403, 0x6001 } },
		                 .bridge_count = 2 },
		.geometry = WHEEL_GEOMETRY_DEFAULT,
		.network_key = SERVER_KEY_DEFAULT,
		.network_viewers = KEY_LIST_DEFAULT,
		.network_port = NETWORK_PORT_DEFAULT,
		.speed = 1,
		.seed = 1,
		.patient = PATIENT_DEFAULT,
	};
}

static bool take_id(const char **text, struct usb_id *id)
{
	const char *digits = "0123456789abcdefABCDEF", *at = *text;

	if (strspn(at, digits) != 4 || at[4] != ':' || strspn(at + 5, digits) != 4)
		return false;
	*id = (struct usb_id){ (uint16_t)strtoul(at, NULL, 16),
		               (uint16_t)strtoul(at + 5, NULL, 16) };
	*text += 9;
	return true;
}

static bool parse_id(void *id, const char *value, struct problem *problem)
{
	const char *rest = value;

	return (take_id(&rest, id) && !*rest) ||
	       problem_set(problem, "\"%.40s\" is not a USB ID like 1209:0001", value);
}

static bool parse_bridges(void *target, const char *value, struct problem *problem)
{
	struct serial_choice *choice = target;

	for (choice->bridge_count = 0; *value; value += strspn(value, " \t,;"))
		if (choice->bridge_count == SERIAL_BRIDGES_MAX ||
		    !take_id(&value, &choice->bridges[choice->bridge_count++]))
			return problem_set(problem,
			                   "is not a list of up to %d USB IDs like 1a86:7523",
			                   SERIAL_BRIDGES_MAX);
	return true;
}

bool gyro_range_check(double range_dps, struct problem *problem)
{
	return range_dps == 250 || range_dps == 500 || range_dps == 2000 ||
	       problem_set(problem, "the gyro's range is 250, 500 or 2000 deg/s");
}

static bool parse_range(void *target, const char *value, struct problem *problem)
{
	const struct option_spec spec = { .number = target, .low = 250, .high = 2000 };

	return option_set(&spec, value, problem) && gyro_range_check(*spec.number, problem);
}

#define NUMBER(name, field, least, most)                                       \
	{                                                                      \
		name, .number = &config->field, .low = (least), .high = (most) \
	}
#define CHOICE(name, field, words)                    \
	{                                             \
		name, words, .choice = &config->field \
	}

bool config_read(struct config *config, const char *path, struct problem *problem)
{
	const struct ini_key keys[] = {
		{ "daemon", { "runtime_dir" }, ini_parse_text, config->runtime_dir },
		{ "daemon", { "state_dir" }, ini_parse_text, config->state_dir },
		{ "daemon", CHOICE("method", method, METHOD_NAMES) },
		{ "head", { "port" }, ini_parse_text, config->head_ports.port },
		{ "head", { "usb_id" }, parse_id, &config->head_id },
		{ "head", { "gyro_range_dps" }, parse_range, &config->gyro_range_dps },
		{ "head", CHOICE("magnetometer", use_mag, "calibrated|always|never") },
		{ "head", CHOICE("button1", buttons[0], "recentre|next|nothing") },
		{ "head", CHOICE("button2", buttons[1], "recentre|next|nothing") },
		{ "head", NUMBER("laser_forward_mm", laser_mm.x, -400, 400) },
		{ "head", NUMBER("laser_left_mm", laser_mm.y, -400, 400) },
		{ "head", NUMBER("laser_up_mm", laser_mm.z, -400, 400) },
		{ "screen", NUMBER("distance_mm", distance_mm, DISTANCE_MIN_MM, DISTANCE_MAX_MM) },
		{ "wheel", { "port" }, ini_parse_text, config->wheel_ports.port },
		{ "wheel", { "bridges" }, parse_bridges, &config->wheel_ports },
		{ "wheel", NUMBER("diameter_mm", geometry.diameter_mm, 10, 300) },
		{ "wheel", NUMBER("ticks_per_turn", geometry.ticks_per_turn, 8, 100000) },
		{ "wheel", NUMBER("wheelbase_mm", geometry.wheelbase_mm, 0, 300) },
		{ "wheel", NUMBER("tread_radius_mm", geometry.tread_radius_mm, 0, 150) },
		{ "wheel", NUMBER("imu_behind_mm", geometry.imu_behind_mm, -300, 300) },
		{ "wheel", NUMBER("imu_above_mm", geometry.imu_above_mm, -300, 300) },
		{ "network", { "listen" }, ini_parse_text, config->network_listen },
		{ "network", NUMBER("port", network_port, 1, 65534) },
		{ "network", { "key" }, ini_parse_text, config->network_key },
		{ "network", { "viewers" }, ini_parse_text, config->network_viewers },
		{ "simulation", NUMBER("speed", speed, 0.1, 10000) },
		{ "simulation", NUMBER("seed", seed, 0, UINT32_MAX) },
		{ "simulation", NUMBER("rotation_deg", patient.rotation_deg, 10, 100) },
		{ "simulation", NUMBER("flexion_deg", patient.flexion_deg, 10, 85) },
		{ "simulation", NUMBER("extension_deg", patient.extension_deg, 10, 85) },
		{ "simulation", NUMBER("side_bend_deg", patient.side_bend_deg, 10, 70) },
		{ "simulation", NUMBER("overshoot_deg", patient.overshoot_deg, -15, 15) },
		{ "simulation", NUMBER("tremor_deg", patient.tremor_deg, 0, 1) },
		{ "simulation", NUMBER("kyphosis_deg", patient.kyphosis_deg, -20, 90) },
		{ "simulation", NUMBER("lordosis_deg", patient.lordosis_deg, -60, 30) },
		{ "simulation", NUMBER("sacral_deg", patient.sacral_deg, -20, 50) },
		{ "simulation", NUMBER("back_mm", patient.back_mm, 300, 700) },
		{ 0 },
	};

	return ini_file_read(path, keys, problem);
}
