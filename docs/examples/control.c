/* Holds the crane's load at 1 m, with a trolley that moves at 0.5 m/s at most.
 *
 *   cc control.c $(pkg-config --cflags --libs imrep) && ./a.out crane.json
 */
#include <imrep/imrep.h>
#include <stdio.h>

/* These stand in for the sensor, and for the drive and the wait for the next tick. */
static double trolley, load, speed;
static double measure(void) {
  return load;
}
static void apply(double u, double dt) {
  const double wind = 0.4;
  trolley += 2 * dt * (u - trolley);
  speed += dt * (4 * (trolley - load) - 0.2 * speed + wind);
  load += dt * speed;
}

int main(int argc, char** argv) {
  const double dt = 0.05, setpoint = 1;
  imrep_model* model = NULL;
  imrep_options* options = NULL;
  imrep_controller* controller = NULL;
  const int failed = imrep_model_load(argc > 1 ? argv[1] : "crane.json", &model) ||
                     imrep_options_create("control", &options) ||
                     imrep_options_set_real(options, "input_rate", 0.5) ||
                     imrep_controller_create(model, options, NULL, dt, &controller);
  if (failed) {
    fprintf(stderr, "%s\n", imrep_last_error());
  }
  for (int k = 0; !failed && k < 600; ++k) { /* no allocation, and no way to fail */
    double y = measure(), u;
    int32_t flags;
    imrep_controller_step(controller, &setpoint, &y, NULL, &u, &flags);
    apply(u, dt);
    printf("%g %.6f %.6f %d\n", k * dt, u, y, (int)flags);
  }
  imrep_controller_destroy(controller);
  imrep_options_destroy(options);
  imrep_model_destroy(model);
  return failed;
}
