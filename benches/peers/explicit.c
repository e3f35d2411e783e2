/* The three explicit two-step schemes for u_t + a u_x + epsilon u u_x + beta u_xxx = 0.
 * Numbers: scheme (1 to 3), points, length, a, epsilon, beta, step, steps. */
#include <string.h>

#include "peer.h"

enum { MARGIN = 8 };

/* 2 tau F and 2 tau B, with the constants gathered. */
#define CENTRED(j) \
    ((a - 2 * b + e / 3 * (v[j - 1] + v[j] + v[j + 1])) * (v[j + 1] - v[j - 1]) + b * (v[j + 2] - v[j - 2]))
#define BOXED(j) ((2 * a - 6 * b + e * (v[j] + v[j + 1])) * (v[j + 1] - v[j]) + 2 * b * (v[j + 2] - v[j - 1]))

static void advance(int scheme, int n, double a, double e, double b, const double *restrict o,
                    const double *restrict v, double *restrict w) {
    if (scheme == 0) for (int j = 0; j < n; j++) w[j] = v[j] - 0.5 * CENTRED(j);
    if (scheme == 1) for (int j = 0; j < n; j++) w[j] = o[j] - CENTRED(j);
    if (scheme == 2) for (int j = 0; j < n; j++) w[j] = v[j] - v[j + 1] + o[j + 1] - BOXED(j);
    if (scheme == 3) for (int j = 0; j < n; j++) w[j] = v[j] - v[j + 2] + o[j + 2] - CENTRED(j + 1);
}

static void wrap(double *v, int n) {
    v[-2] = v[n - 2], v[-1] = v[n - 1], v[n] = v[0], v[n + 1] = v[1], v[n + 2] = v[2];
}

static double *level(int n) {
    const size_t bytes = (n / 8 + 3) * 64;
    return (double *)memset(aligned_alloc(64, bytes), 0, bytes) + MARGIN;
}

int main(int argc, char **argv) {
    if (argc != 11) return 2;
    const int scheme = atoi(argv[3]), n = atoi(argv[4]), steps = atoi(argv[10]);
    const double h = atof(argv[5]) / n, ratio = atof(argv[9]) / h;
    const double a = ratio * atof(argv[6]), e = ratio * atof(argv[7]), b = ratio * atof(argv[8]) / (h * h);
    double *o = level(n), *v = level(n), *w = level(n);
    transfer(argv[1], "rb", v, n);
    wrap(v, n);

    const double start = now();
    for (int s = 0; s < steps; s++) {
        advance(s == 0 ? 0 : scheme, n, a, e, b, o, v, w);
        wrap(w, n);
        double *spare = o;
        o = v, v = w, w = spare;
    }
    printf("%.9f\n", now() - start);
    transfer(argv[2], "wb", v, n);
}
