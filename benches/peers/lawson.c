/* The Lawson-Rusanov scheme for u_t + u u_x + u_xxx = 0 with FFTW.
 * Numbers: points, length, c, step, steps. */
#include <complex.h>
#include <fftw3.h>

#include "peer.h"

int main(int argc, char **argv) {
    if (argc != 8) return 2;
    const int n = atoi(argv[3]), modes = n / 2 + 1, steps = atoi(argv[7]);
    const double length = atof(argv[4]), c = atof(argv[5]), step = atof(argv[6]), h = length / n;
    double *restrict u = fftw_alloc_real(n), *restrict w = fftw_alloc_real(n);
    fftw_complex *restrict spectrum = fftw_alloc_complex(modes), *restrict flow = fftw_alloc_complex(modes);

    fftw_import_wisdom_from_filename("wisdom");
    fftw_plan forward = fftw_plan_dft_r2c_1d(n, w, spectrum, FFTW_MEASURE | FFTW_DESTROY_INPUT);
    fftw_plan inverse = fftw_plan_dft_c2r_1d(n, spectrum, u, FFTW_MEASURE);
    fftw_export_wisdom_to_filename("wisdom");
    for (int m = 0; m < modes; m++) flow[m] = cexp(I * step * pow(wavenumber(m, n, length), 3)) / n;
    transfer(argv[1], "rb", u, n);

    const double flux = step / (4 * h), viscosity = c * step / (2 * h), start = now();
#define BRACKET(l, m, r) (m - flux * (r * r - l * l) + viscosity * (r - 2 * m + l))
    for (int s = 0; s < steps; s++) {
        w[0] = BRACKET(u[n - 1], u[0], u[1]);
        for (int j = 1; j < n - 1; j++) w[j] = BRACKET(u[j - 1], u[j], u[j + 1]);
        w[n - 1] = BRACKET(u[n - 2], u[n - 1], u[0]);
        fftw_execute(forward);
        for (int m = 0; m < modes; m++) spectrum[m] *= flow[m];
        fftw_execute(inverse);
    }
    printf("%.9f\n", now() - start);
    transfer(argv[2], "wb", u, n);
}
