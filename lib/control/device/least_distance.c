#include "least_distance.h"

void solver_lay_out(Solver* solver, const Programme* programme, Pool* pool) {
  const Index capacity = programme->capacity;
  solver->programme = programme;
  solver->lower = take_reals(pool, programme->rows);
  solver->upper = take_reals(pool, programme->rows);
  solver->solution = take_reals(pool, programme->unknowns);
  solver->remainder = take_reals(pool, programme->unknowns);
  solver->place = take_integers(pool, programme->rows);
  solver->active = take_integers(pool, capacity);
  solver->sides = take_reals(pool, capacity);
  solver->duals = take_reals(pool, capacity);
  solver->pivots = take_reals(pool, capacity);
  solver->work = take_reals(pool, capacity);
  solver->spare = take_reals(pool, capacity);
  solver->factor = take_reals(pool, capacity * (capacity - 1) / 2 + 1);
}

void solver_forget(Solver* solver) {
  solver->size = 0;
  for (Index i = 0; i < solver->programme->rows; ++i) {
    solver->place[i] = 0;
  }
}

static Index row_length(const Programme* programme, Index row) {
  return programme->starts[row + 1] - programme->starts[row];
}

/* Of two rows, or of a row and a vector, each given by its end. */
static Real product_of_tails(Index length, const Real* end, const Real* other_end) {
  return dot_product(length, end - length, other_end - length);
}

static const Real* row_end(const Programme* programme, Index row) {
  return programme->matrix + programme->starts[row + 1];
}

/* sum += factor row */
static void add_row(const Programme* programme, Index row, Real factor, Real* sum) {
  const Index length = row_length(programme, row);
  add_scaled(length, factor, row_end(programme, row) - length, sum + programme->unknowns - length);
}

Real solver_value(const Solver* solver, Index row) {
  const Programme* const programme = solver->programme;
  return product_of_tails(row_length(programme, row), row_end(programme, row),
                          solver->solution + programme->unknowns);
}

Real solver_violation(const Solver* solver, Index row) {
  const Index place = solver->place[row];
  return place > 0 ? solver->programme->softness[row] * REAL_ABS(solver->duals[place - 1]) : 0;
}

Real solver_side(const Solver* solver, Index row) {
  return solver->place[row] > 0 ? solver->sides[solver->place[row] - 1] : 0;
}

/* Entry i of it is L(i, j), for i > j. */
static Real* factor_column(const Solver* solver, Index j) {
  return &solver->factor[j * (2 * solver->programme->capacity - j - 3) / 2];
}

/* x becomes L^-1 x. */
static void substitute_forward(const Solver* solver, Real* x) {
  for (Index j = 0; j + 1 < solver->size; ++j) {
    add_scaled(solver->size - j - 1, -x[j], factor_column(solver, j) + j + 1, x + j + 1);
  }
}

/* x becomes (D L')^-1 x. */
static void substitute_back(const Solver* solver, Real* x) {
  for (Index j = solver->size - 1; j >= 0; --j) {
    x[j] = x[j] / solver->pivots[j] -
           dot_product(solver->size - j - 1, factor_column(solver, j) + j + 1, x + j + 1);
  }
}

/* sum += scale (the active rows)' x */
static void add_active_rows(const Solver* solver, Real scale, const Real* x, Real* sum) {
  for (Index k = 0; k < solver->size; ++k) {
    add_row(solver->programme, solver->active[k], scale * x[k], sum);
  }
}

static Real active_bound(const Solver* solver, Index k) {
  return (solver->sides[k] > 0 ? solver->lower : solver->upper)[solver->active[k]];
}

/* Without row and column k, the trailing block of L D L' gains pivot_k l l', for the rest l of
 * that column. */
static void deactivate(Solver* solver, Index k) {
  const Index size = solver->size;
  Real* const rest = solver->spare;
  Real weight = solver->pivots[k];
  solver->place[solver->active[k]] = 0;
  for (Index j = 0; j < k; ++j) {
    Real* const column = factor_column(solver, j);
    copy_values(size - k - 1, column + k + 1, column + k);
  }
  copy_values(size - k - 1, factor_column(solver, k) + k + 1, rest + k + 1);
  for (Index j = k + 1; j < size; ++j) {
    const Real head = rest[j];
    const Real pivot = solver->pivots[j] + weight * head * head;
    const Real share = weight * head / pivot;
    const Real* const column = factor_column(solver, j);
    Real* const moved = factor_column(solver, j - 1);
    weight *= solver->pivots[j] / pivot;
    for (Index i = j + 1; i < size; ++i) {
      rest[i] -= head * column[i];
      moved[i - 1] = column[i] + share * rest[i];
    }
    solver->pivots[j - 1] = pivot;
    solver->active[j - 1] = solver->active[j];
    solver->sides[j - 1] = solver->sides[j];
    solver->duals[j - 1] = solver->duals[j];
    solver->place[solver->active[j - 1]] = j;
  }
  --solver->size;
  ++solver->changes;
}

/* Moves the duals by up to `length` times the direction. Where one reaches zero first, its row
 * leaves the active set, `length` is what was gone, and the result is true. */
static int move_until_blocked(Solver* solver, const Real* direction, Real* length) {
  Index blocking = -1;
  for (Index k = 0; k < solver->size; ++k) {
    const Real fall = -solver->sides[k] * direction[k];
    const Real height = solver->sides[k] * solver->duals[k];
    if (fall > 0 && height < *length * fall) {
      *length = larger(height / fall, 0);
      blocking = k;
    }
  }
  if (isfinite(*length)) {
    add_scaled(solver->size, *length, direction, solver->duals);
  }
  if (blocking >= 0) {
    deactivate(solver, blocking);
  }
  return blocking >= 0;
}

/* Heads for the duals that put every active row on its bound; false if one had to leave. */
static int reach_stationary_point(Solver* solver) {
  Real length = 1;
  for (Index k = 0; k < solver->size; ++k) {
    solver->work[k] = active_bound(solver, k);
  }
  substitute_forward(solver, solver->work);
  substitute_back(solver, solver->work);
  add_scaled(solver->size, -1, solver->duals, solver->work);
  return !move_until_blocked(solver, solver->work, &length);
}

/* Leaves in `work` by how much each active row misses its bound, and returns the sum of those
 * misses over that of the bounds. */
static Real relative_miss(Solver* solver) {
  Real miss = 0;
  Real size = 0;
  for (Index k = 0; k < solver->size; ++k) {
    const Index row = solver->active[k];
    solver->work[k] = active_bound(solver, k) - solver_value(solver, row) -
                      solver->programme->softness[row] * solver->duals[k];
    miss += REAL_ABS(solver->work[k]) * solver->programme->inverse_norms[row];
    size += REAL_ABS(active_bound(solver, k)) * solver->programme->inverse_norms[row];
  }
  return miss > 0 ? miss / size : 0;
}

/* The factors square the rows' condition. In single precision, iterative refinement wins back the
 * digits that this costs. */
static void form_solution(Solver* solver) {
  const int refinements = REAL_EPSILON > (Real)1e-10 ? 2 : 0;
  fill_with(solver->programme->unknowns, 0, solver->solution);
  add_active_rows(solver, 1, solver->duals, solver->solution);
  for (int round = 0; round < refinements && relative_miss(solver) > 4 * REAL_EPSILON; ++round) {
    substitute_forward(solver, solver->work);
    substitute_back(solver, solver->work);
    add_scaled(solver->size, 1, solver->work, solver->duals);
    add_active_rows(solver, 1, solver->work, solver->solution);
  }
}

/* The squared distance of a row from the span of the active ones, given its nearest combination of
 * them. Unlike a difference of squares, it is accurate when it is small. */
static Real distance_from_active(Solver* solver, Index row, const Real* combination) {
  const Programme* const programme = solver->programme;
  Real sum = programme->softness[row];
  fill_with(programme->unknowns, 0, solver->remainder);
  add_row(programme, row, 1, solver->remainder);
  add_active_rows(solver, -1, combination, solver->remainder);
  for (Index k = 0; k < solver->size; ++k) {
    sum += programme->softness[solver->active[k]] * combination[k] * combination[k];
  }
  return sum + dot_product(programme->unknowns, solver->remainder, solver->remainder);
}

/* A row that depends on the active ones takes the place of one of them. If none can give way, the
 * bounds contradict each other, and the result is false. */
static int activate(Solver* solver, Index row) {
  const Programme* const programme = solver->programme;
  const Real square = 1 / (programme->inverse_norms[row] * programme->inverse_norms[row]);
  const Real dependent = larger((Real)1e-11, REAL_EPSILON / 4) * square;
  const Real side = solver_value(solver, row) < solver->lower[row] ? 1 : -1;
  Real dual = 0;
  Real pivot = 0;
  for (;;) {
    Real length = INFINITY;
    for (Index k = 0; k < solver->size; ++k) {
      const Index ours = row_length(programme, row);
      const Index theirs = row_length(programme, solver->active[k]);
      solver->work[k] = product_of_tails(ours < theirs ? ours : theirs, row_end(programme, row),
                                         row_end(programme, solver->active[k]));
    }
    substitute_forward(solver, solver->work);
    pivot = square;
    for (Index k = 0; k < solver->size; ++k) {
      solver->spare[k] = solver->work[k] / solver->pivots[k];
      pivot -= solver->spare[k] * solver->work[k];
    }
    if (solver->size < programme->capacity && pivot > (Real)1e6 * REAL_EPSILON * square) {
      break;
    }
    substitute_back(solver, solver->work);
    pivot = distance_from_active(solver, row, solver->work);
    if (solver->size < programme->capacity && pivot > dependent) {
      break;
    }
    for (Index k = 0; k < solver->size; ++k) {
      solver->work[k] *= -side;
    }
    if (!move_until_blocked(solver, solver->work, &length)) {
      return 0;
    }
    dual += side * length;
  }
  const Index last = solver->size++;
  for (Index k = 0; k < last; ++k) {
    factor_column(solver, k)[last] = solver->spare[k];
  }
  solver->active[last] = row;
  solver->sides[last] = side;
  solver->duals[last] = dual;
  solver->pivots[last] = pivot;
  solver->place[row] = solver->size;
  ++solver->changes;
  return 1;
}

/* -1 where none is violated by more than rounding. */
static Index most_violated(const Solver* solver) {
  const Programme* const programme = solver->programme;
  const Real rounding = larger((Real)1e-11, 16 * REAL_EPSILON);
  Real worst =
      rounding * REAL_SQRT(dot_product(programme->unknowns, solver->solution, solver->solution));
  Index found = -1;
  for (Index i = 0; i < programme->rows; ++i) {
    if (solver->place[i] == 0) {
      const Real value = solver->size > 0 ? solver_value(solver, i) : 0;
      const Real miss = larger(solver->lower[i] - value, value - solver->upper[i]);
      if (miss * programme->inverse_norms[i] > worst) {
        worst = miss * programme->inverse_norms[i];
        found = i;
      }
    }
  }
  return found;
}

/* Factors that many updates have worn out are formed anew, once. */
SolverOutcome solver_solve(Solver* solver, Index most_changes) {
  const Real worn = larger((Real)1e-6, 100 * REAL_EPSILON);
  int inherited = solver->size > 0;
  solver->changes = 0;
  for (;;) {
    while (!reach_stationary_point(solver)) {
    }
    form_solution(solver);
    const Index row = most_violated(solver);
    if (row < 0 && (!inherited || relative_miss(solver) <= worn)) {
      return SOLVER_SOLVED;
    }
    if (solver->changes >= most_changes) {
      return SOLVER_UNFINISHED;
    }
    if (row < 0 || !activate(solver, row)) {
      if (!inherited) {
        return SOLVER_INFEASIBLE;
      }
      inherited = 0;
      solver_forget(solver);
    }
  }
}
