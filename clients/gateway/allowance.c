#include "clients/gateway/allowance.h"

#include <glib.h>

#include "proto/common/now.h"

bool allowance_spend(struct allowance *allowance, const char *key)
{
	int64_t *whole_ns = &allowance->whole_ns[g_str_hash(key) % ALLOWANCE_KEYS];
	const int64_t time_ns = now_ns(), cost_ns = (int64_t)(NS_PER_S / allowance->per_s);
	const int64_t after_ns = MAX(*whole_ns, time_ns) + cost_ns;

	if ((double)(after_ns - time_ns) > allowance->burst * (double)cost_ns)
		return false;
	*whole_ns = after_ns;
	return true;
}
