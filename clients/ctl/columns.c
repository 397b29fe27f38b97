#include "clients/ctl/columns.h"

#include "proto/common/array.h"
#include "proto/common/sample.h"

static void write_row(struct row_writer *writer, const struct row_column *columns, size_t count,
                      const double *values, unsigned quality)
{
	if (writer->rows == 0) {
		writer->columns = columns;
		writer->count = quality & QUALITY_SIMULATED ? count : count - 1;
	}
	row_write(writer, values);
}

void write_orientation(struct row_writer *writer, double t_s, struct quat q, unsigned quality)
{
	static const struct row_column columns[] = { { "t", 6 },  { "qw", 6 }, { "qx", 6 },
		                                     { "qy", 6 }, { "qz", 6 }, { "simulated", 0 } };

	write_row(writer, columns, ARRAY_SIZE(columns), (double[]){ t_s, q.w, q.x, q.y, q.z, 1 },
	          quality);
}

void write_spot(struct row_writer *writer, double t_s, struct spot spot, unsigned quality)
{
	static const struct row_column columns[] = {
		{ "t", 6 }, { "x_mm", 3 }, { "y_mm", 3 }, { "simulated", 0 }
	};

	if (spot.away)
		spot.x_mm = spot.y_mm = NAN;
	write_row(writer, columns, ARRAY_SIZE(columns), (double[]){ t_s, spot.x_mm, spot.y_mm, 1 },
	          quality);
}

void write_point(struct row_writer *writer, double t_s, struct vec3 p, unsigned quality)
{
	static const struct row_column columns[] = {
		{ "t", 6 }, { "x_mm", 3 }, { "y_mm", 3 }, { "z_mm", 3 }, { "simulated", 0 }
	};

	write_row(writer, columns, ARRAY_SIZE(columns), (double[]){ t_s, p.x, p.y, p.z, 1 },
	          quality);
}
