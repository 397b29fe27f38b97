#pragma once

/* How far a first-order low-pass moves towards its input in one step, of any length. */
static inline double smooth_share(double dt_s, double time_constant_s)
{
	return dt_s / (time_constant_s + dt_s);
}

static inline double clamp(double value, double low, double high)
{
	return value < low ? low : value > high ? high : value;
}

static inline double square(double value)
{
	return value * value;
}
