/* A program of version 1.1: heater MODEL
 *
 * It prints what the model holds, and closes a PID loop and a predictive one around it. Version 1.1
 * made heater.json from docs/examples/heater.csv, and printed heater.txt.
 */
#include <imrep/imrep.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define CALL(call)                                         \
  if ((call) != IMREP_OK) {                                \
    printf("WRONG: %s (%s)\n", #call, imrep_last_error()); \
    exit(1);                                               \
  }

enum { order = 2, longest_lag = 8, steps = 600 };

static const double dt = 2, setpoint = 60;

static void show(const char* what, int count, const double* values) {
  printf("%s", what);
  for (int k = 0; k < count; ++k) {
    printf(" %.6g", values[k]);
  }
  printf("\n");
}

static void show_plant(const imrep_model* model) {
  const double time = 30, frequency = 0.05;
  double v[9];
  CALL(imrep_model_state_space(model, v, order, v + 4, order, v + 6, 1, v + 8, 1));
  show("state space", 9, v);
  CALL(imrep_model_image(model, v, 2));
  show("image", 6, v);
  CALL(imrep_model_offsets(model, v, v + 1));
  show("offsets", 2, v);
  CALL(imrep_model_delays(model, v, v + 1));
  show("dead time and its error", 2, v);
  CALL(imrep_model_gain(model, v, 1, v + 1, 1));
  show("gain and its error", 2, v);
  CALL(imrep_model_poles(model, v, NULL, v + 2, NULL));
  show("poles and their errors", 4, v);
  CALL(imrep_model_step_response(model, 0, 0, 1, &time, v, v + 1));
  show("step response and its error", 2, v);
  CALL(imrep_model_frequency_response(model, 0, 0, 1, &frequency, v, v + 1, v + 2, v + 3));
  show("frequency response and its errors", 4, v);
  CALL(imrep_model_disturbance(model, v, v + 1, 1, v + 2, 1, v + 3, 1, v + 4, 1));
  show("disturbance", 5, v);
}

static void show_origin(const imrep_model* model) {
  const char *word = NULL, *words = NULL;
  int64_t count = 0, first = 0;
  int32_t at_rest = 0;
  double v[4];
  CALL(imrep_model_origin(model, &word, &words, &count, v, v + 1, v + 2, v + 3));
  CALL(imrep_model_at_rest(model, 0, &at_rest));
  printf("%s chose %s on %d samples, at rest: %d;", word, words, (int)count, (int)at_rest);
  show("", 4, v);
  CALL(imrep_model_candidate_count(model, &count));
  CALL(imrep_model_candidate(model, count - 1, NULL, NULL, NULL, v, v + 1, v + 2, v + 3, NULL));
  printf("candidate %d", (int)count);
  show("", 4, v);
  CALL(imrep_model_bad_samples_count(model, &count));
  for (int64_t k = 0; k < count; ++k) {
    CALL(imrep_model_bad_samples(model, k, &word, NULL, NULL, &first, NULL, v, v + 1, v + 2));
    printf("row %d: ", (int)first);
    show(word, 3, v);
  }
  CALL(imrep_model_warning(model, 0, &word, &words));
  printf("%s: %s\n", word, words);
}

/* The output at the end, under the predictive controller if there is one, or else the PI gains. */
static double settled(const imrep_model* model, imrep_controller* controller, double kp,
                      double ki) {
  enum { most = order + 1 };
  double a[most * most], b[most], c[most], d, x[most] = {0}, past[longest_lag] = {0};
  double u_rest, y_rest, y = 0, integral = 0;
  int64_t n = 0, lag = 0;
  CALL(imrep_model_offsets(model, &u_rest, &y_rest));
  CALL(imrep_model_discretise(model, dt, IMREP_HOLD_ZOH, &n, a, most, b, most, c, 1, &d, 1, &lag));
  for (int step = 0; step < steps; ++step) {
    double u, next[most];
    y = y_rest;
    for (int i = 0; i < n; ++i) {
      y += c[i] * x[i];
    }
    integral += ki * dt * (setpoint - y);
    u = u_rest + kp * (setpoint - y) + integral;
    if (controller != NULL) {
      CALL(imrep_controller_step(controller, &setpoint, &y, NULL, &u, NULL));
    }
    past[(step + lag) % longest_lag] = u - u_rest;
    for (int i = 0; i < n; ++i) {
      next[i] = b[i] * past[step % longest_lag];
      for (int j = 0; j < n; ++j) {
        next[i] += a[i + j * most] * x[j];
      }
    }
    for (int i = 0; i < n; ++i) {
      x[i] = next[i];
    }
  }
  return y;
}

int main(int count, char** words) {
  imrep_model* model = NULL;
  imrep_options* options = NULL;
  imrep_tuning* tuning = NULL;
  imrep_controller* controller = NULL;
  double kp = NAN, ki = NAN;
  CALL(imrep_model_load(count == 2 ? words[1] : NULL, &model));
  show_plant(model);
  show_origin(model);

  CALL(imrep_options_create("tune", &options));
  CALL(imrep_options_set_text(options, "type", "pi"));
  CALL(imrep_options_set_real(options, "dt", dt));
  CALL(imrep_tuning_create(model, options, 0, 0, &tuning));
  CALL(imrep_tuning_gains(tuning, &kp, &ki, NULL, NULL, NULL, NULL));
  CALL(imrep_controller_create(model, NULL, NULL, dt, &controller));
  printf("PI control settles at %.3f\n", settled(model, NULL, kp, ki));
  printf("predictive control settles at %.3f\n", settled(model, controller, 0, 0));
  imrep_controller_destroy(controller);
  imrep_tuning_destroy(tuning);
  imrep_options_destroy(options);
  imrep_model_destroy(model);
  return 0;
}
