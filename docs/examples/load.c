/* identify.c for a host that loads the library at run time.
 *
 *   cc load.c $(pkg-config --cflags imrep) -ldl -lm && ./a.out libimrep.so.1
 */
#include <dlfcn.h>
#include <imrep/imrep.h>
#include <math.h>
#include <stdio.h>

/* The header gives each function its type; nothing is linked. */
#define LOADED(name) ((__typeof__(&(name)))dlsym(library, #name))

enum { samples = 500, largest_order = 64 };

static int print_poles(void* library, double dt, const double* u, const double* y) {
  imrep_data* data = NULL;
  imrep_model* model = NULL;
  int64_t order = 0;
  double re[largest_order], im[largest_order];
  const int failed = LOADED(imrep_data_create)(1, 1, &data) ||
                     LOADED(imrep_data_add)(data, samples, NULL, dt, u, samples, y, samples) ||
                     LOADED(imrep_identify)(data, NULL, &model) ||
                     LOADED(imrep_model_sizes)(model, &order, NULL, NULL, NULL) ||
                     LOADED(imrep_model_poles)(model, re, im, NULL, NULL);
  if (failed) {
    fprintf(stderr, "%s\n", LOADED(imrep_last_error)());
  }
  for (int i = 0; !failed && i < order; ++i) {
    printf("pole %.6f %.6f\n", re[i], im[i]);
  }
  LOADED(imrep_model_destroy)(model);
  LOADED(imrep_data_destroy)(data);
  return failed;
}

int main(int argc, char** argv) {
  void* library = dlopen(argc > 1 ? argv[1] : "libimrep.so.1", RTLD_NOW);
  if (library == NULL || LOADED(imrep_version_number)() < IMREP_HEADER_VERSION) {
    fprintf(stderr, "%s\n", library == NULL ? dlerror() : "the library is too old");
    return 1;
  }
  double u[samples], y[samples], dt = 0.05, slow = 0, fast = 0;
  for (int k = 0; k < samples; ++k) { /* stands in for a measurement */
    u[k] = cos(k * k / 900.0) > 0 ? 1 : -1;
    y[k] = slow + fast + 0.002 * sin(k * k);
    slow += (1 - exp(-dt)) * (u[k] - slow);
    fast += (1 - exp(-4 * dt)) * (u[k] - fast);
  }
  const int failed = print_poles(library, dt, u, y);
  dlclose(library); /* after the last handle is destroyed */
  return failed;
}
