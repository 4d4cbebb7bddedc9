// Every function of the C interface, with each argument spoilt in turn and with memory running out.
#include <unistd.h>

#include <algorithm>
#include <array>
#include <boost/test/unit_test.hpp>
#include <cstdio>
#include <fstream>
#include <limits>
#include <memory>
#include <set>
#include <sstream>

#include "abi/allocation.hpp"
#include "abi/handle_state.hpp"
#include "abi/table.hpp"

using namespace imrep::test;

namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();

// Collects what is written to standard output and standard error while it lives.
class CapturedOutput {
 public:
  CapturedOutput() { redirect(fileno(file_), fileno(file_)); }
  ~CapturedOutput() {
    redirect(output_, error_);
    close(output_);
    close(error_);
    std::fclose(file_);
  }

  bool empty() const {
    std::fflush(nullptr);
    return lseek(fileno(file_), 0, SEEK_END) == 0;
  }

 private:
  static void redirect(int output, int error) {
    std::fflush(nullptr);
    dup2(output, STDOUT_FILENO);
    dup2(error, STDERR_FILENO);
  }

  std::FILE* file_ = std::tmpfile();
  int output_ = dup(STDOUT_FILENO);
  int error_ = dup(STDERR_FILENO);
};

enum class Expect { success, refusal, either };

// A row's call, with the handles that it takes.
struct Subject {
  explicit Subject(const Row& row) : call(row.make(fixture)) {
    if (std::string_view(row.name).starts_with("imrep_options_")) {
      call.valid.front().kind = Kind::required;  // here NULL does not stand for the defaults
    }
  }

  std::vector<std::string> states() const {
    std::vector<std::string> all(fixture.handles().size());
    std::ranges::transform(fixture.handles(), all.begin(), state_of);
    return all;
  }

  Fixture fixture;
  Call call;
};

// Puts one row through its trials, and writes a line for each fault. A call that may change a
// handle gets new ones for each trial, which after a failure must be like those that no call has
// seen. Handles that are only read are compared after the last trial.
class Trials {
 public:
  Trials(const Row& row, std::FILE* faults)
      : row_(&row),
        subject_(std::make_unique<Subject>(row)),
        untouched_(Subject(row).states()),
        changes_(std::ranges::any_of(valid(), &Argument::changes)),
        faults_(faults) {}

  void spoil_arguments() {
    attempt(valid(), Expect::success, "valid arguments");
    for (std::size_t index = 0; index < valid().size(); ++index) {
      spoil(index);
      attempt(valid(), Expect::success, "valid arguments after spoilt ones");
    }
    compare_handles("all trials", IMREP_OK);
  }

  // Each of the first allocations fails in turn, and then ever fewer of the later ones.
  void starve() {
    for (const Shortage shortage : {Shortage::passing, Shortage::lasting}) {
      for (std::int64_t granted = 0; starved(granted, shortage); granted += 1 + granted / 32) {
      }
      attempt(valid(), Expect::success, "valid arguments after a shortage");
    }
    compare_handles("all trials", IMREP_OK);
  }

 private:
  const Arguments& valid() const { return subject_->call.valid; }

  void spoil(std::size_t index) {
    const Argument given = valid()[index];
    const Expect refusal = given.lenient ? Expect::either : Expect::refusal;
    const auto with = [&](auto field, auto value, Expect expect) {
      Arguments arguments = valid();
      arguments[index].*field = value;
      std::ostringstream trial;
      trial << "argument " << index + 1 << " = " << value;
      attempt(arguments, expect, trial.str());
    };
    if (given.kind == Kind::integer || given.kind == Kind::code) {
      const std::int64_t most = given.kind == Kind::code ? INT32_MAX : INT64_MAX;
      with(&Argument::integer, -1, refusal);
      with(&Argument::integer, -most - 1, refusal);
      with(&Argument::integer, most, refusal);
      with(&Argument::integer, 0, Expect::either);
      with(&Argument::integer, given.integer - 1, Expect::either);
    } else if (given.kind == Kind::real) {
      for (const double value : {not_a_number, infinity, -infinity}) {
        with(&Argument::real, value, refusal);
      }
      for (const double value : {0.0, -1.0, 1e-310, 1e300}) {
        with(&Argument::real, value, Expect::either);
      }
    } else if (given.pointer != nullptr) {
      with(&Argument::pointer, nullptr,
           given.kind == Kind::nullable && !given.lenient ? Expect::success : refusal);
    }
    if (given.kind == Kind::reals && given.pointer != nullptr) {
      poison(index, not_a_number, refusal);
      poison(index, infinity, given.takes_infinity ? Expect::success : Expect::refusal);
      poison(index, -1e308, Expect::either);
    }
  }

  void poison(std::size_t index, double value, Expect expect) {
    double& entry = *static_cast<double*>(valid()[index].pointer);
    const double kept = std::exchange(entry, value);
    std::ostringstream trial;
    trial << "argument " << index + 1 << " holding " << value;
    const std::int32_t status = run_once(valid(), expect, trial.str());
    entry = kept;
    renew(trial.str(), status);
  }

  void attempt(const Arguments& arguments, Expect expect, const std::string& trial) {
    renew(trial, run_once(arguments, expect, trial));
  }

  std::int32_t run_once(const Arguments& arguments, Expect expect, const std::string& trial) {
    const std::string stale = prepare();
    const std::int32_t status = subject_->call.run(arguments);
    if (status == IMREP_OK ? expect == Expect::refusal
                           : expect == Expect::success || status == IMREP_INTERNAL_ERROR) {
      report(trial, status, "the wrong status");
    }
    conclude(arguments, status, stale, trial);
    return status;
  }

  // False when the call needs no more than `granted` allocations.
  bool starved(std::int64_t granted, Shortage shortage) {
    const std::string stale = prepare();
    const std::string trial = "only " + std::to_string(granted) + " allocations";
    std::int32_t status = IMREP_OK;
    bool struck = false;
    {
      const FailingAllocations failing(granted, shortage);
      status = subject_->call.run(valid());
      struck = failing.struck();
    }
    if (status != (struck ? IMREP_OUT_OF_MEMORY : IMREP_OK)) {
      report(trial, status, "the wrong status");
    }
    conclude(valid(), status, stale, trial);
    renew(trial, status);
    return struck;
  }

  // Leaves a known message, and garbage where a new handle will go.
  std::string prepare() {
    imrep_options* none = nullptr;
    imrep_options_create("stale", &none);
    subject_->fixture.created = this;
    return imrep_last_error();
  }

  void conclude(const Arguments& arguments, std::int32_t status, const std::string& stale,
                const std::string& trial) {
    if (status != IMREP_OK && (imrep_last_error() == stale || *imrep_last_error() == '\0')) {
      report(trial, status, "no message");
    }
    if (arguments.back().kind != Kind::new_handle || arguments.back().pointer == nullptr) {
      return;
    }
    if (status == IMREP_OK) {
      subject_->fixture.destroy_created(subject_->fixture.created);
    } else if (subject_->fixture.created != nullptr) {
      report(trial, status, "the new handle is not NULL");
    }
  }

  void compare_handles(const std::string& trial, std::int32_t status) {
    if (subject_->states() != untouched_) {
      report(trial, status, "a handle has changed");
    }
  }

  void renew(const std::string& trial, std::int32_t status) {
    if (changes_) {
      if (status != IMREP_OK) {
        compare_handles(trial, status);
      }
      subject_ = std::make_unique<Subject>(*row_);
    }
  }

  void report(const std::string& trial, std::int32_t status, const char* fault) {
    std::fprintf(faults_, "%s with %s: %s (status %d, '%s')\n", row_->name, trial.c_str(), fault,
                 status, status == IMREP_OK ? "" : imrep_last_error());
  }

  const Row* row_;
  std::unique_ptr<Subject> subject_;
  std::vector<std::string> untouched_;
  bool changes_;
  std::FILE* faults_;
};

void check_every_row(void (Trials::*run)()) {
  // It stays, and is no leak.
  const AnyHandle shared_model = const_cast<imrep_model*>(Fixture::model());
  const std::string untouched = state_of(shared_model);
  for (const Row& row : table()) {
    BOOST_TEST_CHECKPOINT(row.name);
    std::array<char, 4096> faults{};  // not on the heap, where it would count as a leak
    std::FILE* log = fmemopen(faults.data(), faults.size() - 1, "w");
    const std::int64_t before = live_allocations();
    bool silent = false;
    {
      const CapturedOutput output;
      Trials trials(row, log);
      (trials.*run)();
      silent = output.empty();
    }
    const std::int64_t leaked = live_allocations() - before;
    std::fclose(log);
    BOOST_TEST(faults[0] == '\0', "\n" << faults.data());
    BOOST_TEST((state_of(shared_model) == untouched), row.name << " changed the model");
    BOOST_TEST(silent, row.name << " printed");
    BOOST_TEST(leaked == 0, row.name << " leaked " << leaked << " blocks");
  }
}

}  // namespace

BOOST_AUTO_TEST_CASE(every_function_of_the_header_has_a_row) {
  // These take no arguments, and cannot fail.
  std::set<std::string> covered{"imrep_version", "imrep_version_number", "imrep_last_error"};
  for (const Row& row : table()) {
    covered.insert(row.name);
  }
  for (const Destructor& destructor : destructors()) {
    covered.insert(destructor.name);
    destructor.destroy_null();
  }
  // The Fortran module names every function, and is itself checked against the header.
  std::ifstream module(IMREP_TESTS_DIR "/../include/imrep/imrep.f90");
  std::set<std::string> declared;
  for (std::string word; std::getline(module, word, '"');) {
    if (word.starts_with("imrep_")) {
      declared.insert(word);
      BOOST_TEST(covered.contains(word), word << " needs a row in tests/abi/table.cpp");
    }
  }
  BOOST_TEST(declared.size() == covered.size());
}

BOOST_AUTO_TEST_CASE(spoilt_arguments_are_refused_cleanly) {
  check_every_row(&Trials::spoil_arguments);
}

BOOST_AUTO_TEST_CASE(failed_allocations_are_reported_cleanly) {
  check_every_row(&Trials::starve);
}

BOOST_AUTO_TEST_CASE(calls_for_control_loops_allocate_nothing) {
  const std::set<std::string> names{"imrep_predict_jet",     "imrep_differentiator_step",
                                    "imrep_estimator_step",  "imrep_estimator_reset",
                                    "imrep_controller_step", "imrep_controller_preview",
                                    "imrep_controller_reset"};
  std::size_t tried = 0;
  for (const Row& row : table()) {
    if (names.contains(row.name)) {
      Fixture fixture;
      const Call call = row.make(fixture);
      bool succeeded = false;
      {
        const FailingAllocations none(0, Shortage::lasting);
        succeeded = call.run(call.valid) == IMREP_OK && !none.struck();
      }
      BOOST_TEST(succeeded, row.name << " allocates");
      ++tried;
    }
  }
  BOOST_TEST(tried == names.size());
}
