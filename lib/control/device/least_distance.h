/* A strictly convex quadratic programme whose bounds change from one solution to the next:
 * minimise |w|^2 + sum of e_i^2 / softness_i, where lower <= R w + e <= upper. The dual active-set
 * method keeps the LDL' factors of the active part of R R' + diag(softness) between calls. */
#pragma once

#include "vectors.h"

/* A row of softness 0 is hard, and one that is zero throughout is left out. */
typedef struct {
  Index rows;
  Index unknowns;
  Index capacity;      /* the most rows that can be active */
  const Real* matrix;  /* R, a row after the other, each without its leading zeros */
  const Index* starts; /* of each row in it, and its end */
  const Real* softness;
  const Real* inverse_norms; /* 1 / sqrt(|row|^2 + softness), or 0 */
} Programme;

typedef struct {
  const Programme* programme;
  Real* lower; /* the caller's to set. A bound may be infinite, but a finite one must stay so */
  Real* upper;
  Real* solution; /* w */
  Index size;     /* of the active set */
  Index changes;
  Index* place; /* of each row in the active set, from 1; 0 if it is not there */
  Index* active;
  Real* sides; /* 1 at the lower bound and -1 at the upper: the sign of the dual */
  Real* duals;
  Real* factor; /* L below its diagonal, a column after the other */
  Real* pivots;
  Real* work;
  Real* spare;
  Real* remainder;
} Solver;

typedef enum { SOLVER_SOLVED, SOLVER_INFEASIBLE, SOLVER_UNFINISHED } SolverOutcome;

IMREP_LINKAGE void solver_lay_out(Solver* solver, const Programme* programme, Pool* pool);

/* Empties the active set. Call it before the first solution. */
IMREP_LINKAGE void solver_forget(Solver* solver);

/* It starts from the last active set, and adds no row to it after `most_changes` changes. */
IMREP_LINKAGE SolverOutcome solver_solve(Solver* solver, Index most_changes);

/* Of the last solution: (R w)_i, |e_i|, and 1 on the lower bound, -1 on the upper or else 0. */
IMREP_LINKAGE Real solver_value(const Solver* solver, Index row);
IMREP_LINKAGE Real solver_violation(const Solver* solver, Index row);
IMREP_LINKAGE Real solver_side(const Solver* solver, Index row);
