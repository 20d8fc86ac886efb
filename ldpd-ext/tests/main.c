// SPDX-License-Identifier: GPL-2.0-or-later
/* The entry point of a unit test; the fuzz targets get theirs from libFuzzer. */

#include <zebra.h>

#include "ldpd/ext/tests/harness.h"

int main(void)
{
	run_tests();
	return 0;
}
