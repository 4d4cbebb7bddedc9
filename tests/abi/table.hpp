// One valid call of every function of the C interface.
#pragma once

#include <vector>

#include "abi/call.hpp"
#include "abi/fixture.hpp"

namespace imrep::test {

struct Row {
  Row(const char* function, Call (*maker)(Fixture&)) : name(function), make(maker) {}
  const char* name;
  Call (*make)(Fixture&);
};

struct Destructor {
  Destructor(const char* function, void (*call)()) : name(function), destroy_null(call) {}
  const char* name;
  void (*destroy_null)();
};

std::vector<Row> table();
std::vector<Destructor> destructors();

}  // namespace imrep::test
