// A call of the C interface as data, so that one test can spoil any argument of any function.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "imrep/imrep.h"

namespace imrep::test {

enum class Kind {
  integer,    // int64_t: a size, an index or a leading dimension
  code,       // int32_t
  real,       // double
  reals,      // const double*
  required,   // any other input pointer
  nullable,   // an output, options, or a callback
  new_handle  // points to the fixture's slot for it
};

struct Argument {
  Kind kind = Kind::required;
  std::int64_t integer = 0;
  double real = 0;
  void* pointer = nullptr;
  bool lenient = false;
  bool takes_infinity = false;
  bool changes = false;  // a handle that is not const
};

using Arguments = std::vector<Argument>;

// Marks an argument for which the header allows NULL, NaN, Inf or any integer.
template <class Value>
struct Lenient {
  Value value;
  bool takes_infinity = false;
};

template <class Value>
Lenient<Value> lenient(Value value) {
  return {value};
}

// Readings in a control loop, where no value may make a call fail.
inline Lenient<const double*> readings(const double* values) {
  return {values, true};
}

template <class Pointer>
constexpr Kind kind_of_pointer() {
  using Target = std::remove_pointer_t<Pointer>;
  if constexpr (std::is_same_v<Pointer, const double*>) {
    return Kind::reals;
  } else if constexpr (std::is_same_v<Target, const char*> || std::is_function_v<Target> ||
                       std::is_same_v<Target, const imrep_options>) {
    return Kind::nullable;
  } else if constexpr (std::is_pointer_v<Target>) {
    return Kind::new_handle;
  } else {
    return std::is_const_v<Target> || std::is_class_v<Target> ? Kind::required : Kind::nullable;
  }
}

template <class Parameter>
struct Packed : Argument {
  template <class Value>
  Packed(Value given) {
    const Parameter value = given;
    if constexpr (std::is_same_v<Parameter, double>) {
      kind = Kind::real;
      real = value;
    } else if constexpr (std::is_integral_v<Parameter>) {
      kind = sizeof(Parameter) == sizeof(std::int64_t) ? Kind::integer : Kind::code;
      integer = value;
    } else {
      using Target = std::remove_pointer_t<Parameter>;
      kind = kind_of_pointer<Parameter>();
      changes = std::is_class_v<Target> && !std::is_const_v<Target>;
      pointer = (void*)value;  // the one cast that serves const, data and function pointers alike
    }
  }

  template <class Value>
  Packed(Lenient<Value> given) : Packed(given.value) {
    lenient = true;
    takes_infinity = given.takes_infinity;
  }
};

template <class Parameter>
Parameter unpacked(const Argument& argument) {
  if constexpr (std::is_same_v<Parameter, double>) {
    return argument.real;
  } else if constexpr (std::is_integral_v<Parameter>) {
    return static_cast<Parameter>(argument.integer);
  } else {
    return reinterpret_cast<Parameter>(argument.pointer);
  }
}

template <class... Parameters, std::size_t... indices>
std::int32_t call_unpacked(std::int32_t (*function)(Parameters...), const Arguments& arguments,
                           std::index_sequence<indices...> /*indices*/) {
  return function(unpacked<Parameters>(arguments[indices])...);
}

struct Call {
  template <class... Parameters>
  Call(std::int32_t (*function)(Parameters...), std::type_identity_t<Packed<Parameters>>... given)
      : valid{given...}, run([function](const Arguments& arguments) {
          return call_unpacked(function, arguments, std::index_sequence_for<Parameters...>());
        }) {}

  Arguments valid;
  std::function<std::int32_t(const Arguments&)> run;
};

}  // namespace imrep::test
