// The option --code of tune and control.
#pragma once

#include <functional>
#include <string>

#include "arguments.hpp"
#include "library.hpp"

namespace imrep::cli {

class CodeFiles {
 public:
  // Declares the options.
  CodeFiles(Arguments& arguments, const std::string& help);
  CodeFiles(const CodeFiles&) = delete;
  CodeFiles& operator=(const CodeFiles&) = delete;

  // After the arguments are parsed.
  void check_usage(const Arguments& arguments) const;
  bool wanted() const { return !path_.empty(); }

  // `make` is imrep_tuning_code or its like, with the first argument bound. `preamble` goes in
  // front of the source.
  using Make = std::function<std::int32_t(const imrep_options*, const char*, imrep_code**)>;
  void write(const Make& make, const std::string& preamble = "") const;

 private:
  std::string path_;
  Options options_ = make_options("code");
};

}  // namespace imrep::cli
