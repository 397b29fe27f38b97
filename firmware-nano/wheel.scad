// The Curvatio wheel's body and its two wheels, in mm.
//
// The assembly stands as on a back: x is the way that ticks grow, z is away from the skin, and
// the origin is where the measuring wheel touches. Export a part for printing with, say:
//
//     openscad -D 'part="body"' -o body.stl wheel.scad

// assembly, body, measuring_wheel or support_wheel
part = "assembly";

/* [The same as in the configuration's wheel section] */
diameter_mm = 60;
wheelbase_mm = 65;
tread_radius_mm = 15;
imu_behind_mm = 45;
imu_above_mm = 15;

/* [Bought parts: measure yours] */
encoder_shaft_mm = 6;
encoder_flat_mm = 4.5;
encoder_bush_mm = 7;
axle_mm = 3;
button_mm = 7;
imu_board_mm = [21, 16, 1.6];
nano_board_mm = [45, 18, 1.6];

/* [Printing] */
support_diameter_mm = 30;
wheel_width_mm = 10;
wall_mm = 3;
play_mm = 0.2;

/* [Hidden] */
$fa = 3;
$fs = 0.4;

hub = [0, 0, diameter_mm / 2];
support_hub = [-wheelbase_mm, 0, support_diameter_mm / 2];
imu = hub + [-imu_behind_mm, 0, imu_above_mm];
// From the middle to the inside of each cheek.
gap = wheel_width_mm / 2 + 1;
shelf_z = imu.z - imu_board_mm.z - 0.5;
tray_width = nano_board_mm.y + 2 * wall_mm + 2;
tray_front = imu.x + imu_board_mm.x / 2 + 1;
tray_back = imu.x - imu_board_mm.x / 2 - nano_board_mm.x - 22;

assert(tray_front < -sqrt(max(pow(diameter_mm / 2, 2) - pow(max(shelf_z - wall_mm - hub.z, 0), 2), 0)) - 0.5,
       "the IMU's tray would touch the measuring wheel");

module across(length) rotate([90, 0, 0]) linear_extrude(length, center = true) children();

// The tread is rounded, so that the contact stays known while the hand rocks the body.
module wheel(diameter) rotate([90, 0, 0]) rotate_extrude() intersection() {
    rounding = min(tread_radius_mm, diameter / 2);
    translate([0, -wheel_width_mm / 2]) square([diameter / 2, wheel_width_mm]);
    hull() for (x = [0, diameter / 2 - rounding]) translate([x, 0]) circle(rounding);
}

module measuring_wheel() difference() {
    wheel(diameter_mm);
    across(wheel_width_mm + 1) {
        intersection() {
            circle(d = encoder_shaft_mm + play_mm);
            translate([0, encoder_flat_mm - encoder_shaft_mm + play_mm / 2])
                square(encoder_shaft_mm + play_mm, center = true);
        }
        for (angle = [0:60:359]) rotate(angle) translate([diameter_mm * 0.27, 0]) circle(d = diameter_mm / 5);
    }
}

module support_wheel() difference() {
    wheel(support_diameter_mm);
    across(wheel_width_mm + 1) circle(d = axle_mm + 2 * play_mm);
}

module cheek(with_encoder) across(wall_mm) difference() {
    hull() {
        translate([support_hub.x, support_hub.z]) circle(d = axle_mm + 3 * wall_mm);
        translate([tray_back + 25, shelf_z - wall_mm]) square([tray_front - tray_back - 25, wall_mm]);
        if (with_encoder) translate([hub.x, hub.z]) circle(d = encoder_bush_mm + 4 * wall_mm);
    }
    translate([support_hub.x, support_hub.z]) circle(d = axle_mm + play_mm);
    translate([hub.x, hub.z]) circle(d = encoder_bush_mm + play_mm);
}

// The IMU lies at its front and the Nano at its back; the button is in the wall between them.
module tray() difference() {
    translate([tray_back, -tray_width / 2, shelf_z - wall_mm])
        cube([tray_front - tray_back, tray_width, wall_mm + 14]);
    translate([tray_back - 1, wall_mm - tray_width / 2, shelf_z])
        cube([tray_front - tray_back + 2, tray_width - 2 * wall_mm, 15]);
    translate([imu.x - imu_board_mm.x / 2 - 10, tray_width / 2, shelf_z + 7])
        across(3 * wall_mm) circle(d = button_mm + play_mm);
}

module body() {
    translate([0, gap + wall_mm / 2, 0]) cheek(with_encoder = true);
    translate([0, -gap - wall_mm / 2, 0]) cheek(with_encoder = false);
    tray();
}

module assembly() {
    color("Gainsboro") body();
    color("SteelBlue") translate(hub) measuring_wheel();
    color("SteelBlue") translate(support_hub) support_wheel();
    color("DarkOrange") translate([imu.x, 0, imu.z - imu_board_mm.z / 2]) cube(imu_board_mm, center = true);
    color("SeaGreen") translate([tray_back, -nano_board_mm.y / 2, shelf_z]) cube(nano_board_mm);
    color("DimGray") translate(hub + [0, gap + wall_mm + 3.25, 0]) cube([12, 6.5, 13], center = true);
}

if (part == "body") body();
else if (part == "measuring_wheel") rotate([90, 0, 0]) measuring_wheel();
else if (part == "support_wheel") rotate([90, 0, 0]) support_wheel();
else assembly();
