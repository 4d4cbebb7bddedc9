#include "load_filter.h"

void filter_lay_out(LoadFilter* filter, const FilterTables* tables, Pool* pool) {
  filter->tables = tables;
  covariance_lay_out(&filter->covariance, tables->states, pool);
  filter->state = take_reals(pool, tables->states);
  filter->change = take_reals(pool, tables->states);
}

void filter_start(LoadFilter* filter, const Real* signals) {
  const FilterTables* const tables = filter->tables;
  multiply(tables->states, tables->inputs + tables->outputs, tables->rest, signals, filter->state);
  filter->steady = 1;
}

/* Over the steady one. */
static Real total_variance(const LoadFilter* filter) {
  const Real* const root = filter->covariance.root;
  return dot_product(filter->tables->states * filter->tables->states, root, root) /
         filter->tables->steady_variance;
}

void filter_advance(LoadFilter* filter, const Real* arriving) {
  /* Past this, a long outage would make the first readings after it throw the inputs about. */
  const Real most_doubt = 100;
  const Real as_steady = (Real)1.0001;
  const FilterTables* const tables = filter->tables;
  multiply(tables->states, tables->states, tables->change, filter->state, filter->change);
  add_columns(tables->states, tables->taps, tables->driven, arriving, filter->change);
  add_scaled(tables->states, 1, filter->change, filter->state);
  if (!filter->steady && total_variance(filter) < most_doubt) {
    covariance_advance(&filter->covariance, tables->transposed, tables->noise_root);
    filter->steady = total_variance(filter) < as_steady;
  }
}

Real filter_expected(const LoadFilter* filter, Index output) {
  const Index n = filter->tables->states;
  return dot_product(n, &filter->tables->readout[output * n], filter->state);
}

void filter_measure(LoadFilter* filter, const Real* outputs) {
  const FilterTables* const tables = filter->tables;
  const Index n = tables->states;
  for (Index i = 0; i < tables->outputs; ++i) {
    if (filter->steady && isnan(outputs[i])) {
      copy_values(n * n, tables->steady_root, filter->covariance.root);
      filter->steady = 0;
    }
  }
  for (Index i = 0; i < tables->outputs; ++i) {
    if (isnan(outputs[i])) {
      continue;
    }
    if (!filter->steady) {
      covariance_measure(&filter->covariance, &tables->readout[i * n], 1);
    }
    add_scaled(n, outputs[i] - filter_expected(filter, i),
               filter->steady ? &tables->steady_gains[i * n] : filter->covariance.gain,
               filter->state);
  }
}
