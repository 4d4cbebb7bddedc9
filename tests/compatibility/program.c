/* A program of an earlier version, which is compiled against the header in that version's folder.
 *
 *   program MODEL STREAM         checks the library, and the two files that the version stored
 *   program MODEL STREAM store   stores them
 *
 * The plant is 1/(s + 1) + 4/(s + 4).
 */
#include <imrep/imrep.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { samples = 3000, half = samples / 2, largest_stream = 1 << 22 };

static const double dt = 0.05;
static double u[samples], y[samples];
static char bytes[largest_stream];

static void expect(int holds, const char* what) {
  if (!holds) {
    printf("WRONG: %s (%s)\n", what, imrep_last_error());
    exit(1);
  }
}

#define CALL(call) expect((call) == IMREP_OK, #call)

static void measure(void) {
  double slow = 0, fast = 0;
  for (int k = 0; k < samples; ++k) {
    u[k] = cos(k * k / 9000.0) > 0 ? 1 : -1;
    y[k] = slow + fast + 0.001 * sin(k * k);
    slow += (1 - exp(-dt)) * (u[k] - slow);
    fast += (1 - exp(-4 * dt)) * (u[k] - fast);
  }
}

static void check_and_destroy(imrep_model* model, const char* what) {
  int64_t order = 0;
  double re[2], im[2];
  const char* name = NULL;
  CALL(imrep_model_sizes(model, &order, NULL, NULL, NULL));
  expect(order == 2, what);
  CALL(imrep_model_poles(model, re, im, NULL, NULL));
  expect(fabs(re[0] + 1) < 0.02 && fabs(re[1] + 4) < 0.08 && im[0] == 0, what);
  CALL(imrep_model_name(model, 0, &name));
  expect(strcmp(name, "valve") == 0, what);
  printf("%s: poles %.3f and %.3f\n", what, re[0], re[1]);
  imrep_model_destroy(model);
}

static imrep_model* identified(void) {
  imrep_data* data = NULL;
  imrep_options* options = NULL;
  imrep_model* model = NULL;
  CALL(imrep_data_create(1, 1, &data));
  CALL(imrep_data_set_name(data, 0, "valve"));
  expect(imrep_data_add(data, 3, y + 3, 0, NULL, 3, y, 3) == IMREP_INVALID_ARGUMENT, "a status");
  CALL(imrep_data_add(data, samples, NULL, dt, u, samples, y, samples));
  CALL(imrep_options_create("identify", &options));
  CALL(imrep_options_set_integer(options, "max_order", 4));
  CALL(imrep_options_set_text(options, "hold", "zoh"));
  CALL(imrep_identify(data, options, &model));
  imrep_options_destroy(options);
  imrep_data_destroy(data);
  return model;
}

/* The stream stops in the middle of its experiment. */
static void store(const char* model_path, const char* stream_path) {
  imrep_model* model = identified();
  CALL(imrep_model_save(model, model_path));
  imrep_model_destroy(model);

  imrep_stream* stream = NULL;
  imrep_options* options = NULL;
  int64_t size = 0;
  CALL(imrep_options_create("stream", &options));
  CALL(imrep_options_set_integer(options, "max_order", 2));
  CALL(imrep_stream_create(options, 1, 1, dt, &stream));
  CALL(imrep_stream_set_name(stream, 0, "valve"));
  CALL(imrep_stream_add(stream, half, u, half, y, half));
  CALL(imrep_stream_serialise(stream, largest_stream, bytes, &size));
  FILE* file = fopen(stream_path, "wb");
  expect(file != NULL && fwrite(bytes, size, 1, file) == 1 && fclose(file) == 0, stream_path);
  imrep_stream_destroy(stream);
  imrep_options_destroy(options);
}

static void check_stream(const char* path) {
  FILE* file = fopen(path, "rb");
  expect(file != NULL, path);
  const int64_t size = (int64_t)fread(bytes, 1, largest_stream, file);
  fclose(file);

  imrep_stream* stream = NULL;
  imrep_model* model = NULL;
  int64_t count = 0;
  CALL(imrep_stream_deserialise(size, bytes, &stream));
  CALL(imrep_stream_model(stream, NULL, &model));
  check_and_destroy(model, "the stored stream");
  CALL(imrep_stream_add(stream, half, u + half, half, y + half, half));
  CALL(imrep_stream_sizes(stream, NULL, NULL, &count));
  expect(count == samples, "the stream's count of samples");
  CALL(imrep_stream_model(stream, NULL, &model));
  check_and_destroy(model, "the stream, continued");
  imrep_stream_destroy(stream);
}

int main(int count, char** words) {
  expect(count == 3 || count == 4, "usage: program MODEL STREAM [store]");
  measure();
  if (count == 4) {
    store(words[1], words[2]);
    return 0;
  }
  imrep_model* model = NULL;
  check_and_destroy(identified(), "a new model");
  CALL(imrep_model_load(words[1], &model));
  check_and_destroy(model, "the stored model");
  check_stream(words[2]);
  return 0;
}
