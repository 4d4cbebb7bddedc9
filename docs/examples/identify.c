/* From arrays to a model. The plant is 1/(s + 1) + 4/(s + 4), so the poles are -1 and -4.
 *
 *   cc identify.c $(pkg-config --cflags --libs imrep) -lm
 */
#include <imrep/imrep.h>
#include <math.h>
#include <stdio.h>

enum { samples = 500, largest_order = 64 };

int main(void) {
  double u[samples], y[samples], dt = 0.05, slow = 0, fast = 0;
  for (int k = 0; k < samples; ++k) { /* stands in for a measurement */
    u[k] = cos(k * k / 900.0) > 0 ? 1 : -1;
    y[k] = slow + fast + 0.002 * sin(k * k);
    slow += (1 - exp(-dt)) * (u[k] - slow);
    fast += (1 - exp(-4 * dt)) * (u[k] - fast);
  }

  imrep_data* data = NULL;
  imrep_model* model = NULL;
  int64_t order = 0;
  double re[largest_order], im[largest_order];
  const int failed = imrep_data_create(1, 1, &data) ||
                     imrep_data_add(data, samples, NULL, dt, u, samples, y, samples) ||
                     imrep_identify(data, NULL, &model) ||
                     imrep_model_sizes(model, &order, NULL, NULL, NULL) ||
                     imrep_model_poles(model, re, im, NULL, NULL);
  if (failed) {
    fprintf(stderr, "%s\n", imrep_last_error());
  }
  for (int i = 0; !failed && i < order; ++i) {
    printf("pole %.6f %.6f\n", re[i], im[i]);
  }
  imrep_model_destroy(model);
  imrep_data_destroy(data);
  return failed;
}
