/* What the C peers share. Each is run as: program INPUT OUTPUT NUMBER...
 * It reads a datum of raw doubles, writes the final state likewise, and prints the seconds that
 * its steps took. Planning and coefficients are not timed. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

static void transfer(const char *path, const char *mode, double *u, size_t n) {
    FILE *file = fopen(path, mode);
    if (!file || (mode[0] == 'r' ? fread(u, sizeof *u, n, file) : fwrite(u, sizeof *u, n, file)) != n) {
        perror(path);
        exit(1);
    }
    fclose(file);
}

/* The Nyquist mode has k = 0 in odd symbols. */
static inline double wavenumber(int mode, int n, double length) {
    return 2 * mode == n ? 0 : 2 * M_PI * mode / length;
}
