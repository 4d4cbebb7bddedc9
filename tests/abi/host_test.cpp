// A hostile host: it loads the library at run time, exports an Armadillo with another layout and
// other settings, and speaks German. It is not linked to libimrep.
#define ARMA_MAT_PREALLOC 4
#define ARMA_32BIT_WORD
#define ARMA_DONT_USE_WRAPPER
#define ARMA_DONT_USE_BLAS
#define ARMA_DONT_USE_LAPACK
#include <armadillo>
#include <array>
#include <boost/test/unit_test.hpp>
#include <clocale>
#include <cstdlib>
#include <locale>
#include <string>
#include <thread>

#include "abi/record.hpp"
#include "imrep/imrep.h"

#ifdef _WIN32
#include <windows.h>

enum { RTLD_NOW = 0, RTLD_GLOBAL = 0, RTLD_NOLOAD = 1 };

void* dlopen(const char* path, int mode) {
  return mode == RTLD_NOLOAD ? GetModuleHandleA("imrep.dll") : LoadLibraryA(path);
}

void* dlsym(void* library, const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library), name));
}

int dlclose(void* library) {
  return FreeLibrary(static_cast<HMODULE>(library)) != 0 ? 0 : -1;
}
#else
#include <dlfcn.h>
#endif

#define LOADED(name) reinterpret_cast<decltype(&(name))>(dlsym(library, #name))

namespace {

// The model file of the record, after a trip through the reader; empty on any failure.
std::string model_file(void* library) {
  const imrep::test::TwoLags record;
  const std::int64_t samples = imrep::test::TwoLags::samples;
  const arma::vec u(record.u);
  imrep_options* options = nullptr;
  imrep_data* data = nullptr;
  imrep_model* model = nullptr;
  imrep_model* reread = nullptr;
  std::string file(100'000, '\0');
  std::int64_t size = 0;
  std::array<double, 2> poles{};
  const bool failed = LOADED(imrep_options_create)("identify", &options) ||
                      LOADED(imrep_options_set_text)(options, "order", "2.0") ||
                      LOADED(imrep_data_create)(1, 1, &data) ||
                      LOADED(imrep_data_add)(data, samples, record.t.data(), 0, u.memptr(), samples,
                                             record.y.data(), samples) ||
                      LOADED(imrep_identify)(data, options, &model) ||
                      LOADED(imrep_model_serialise)(model, file.size(), file.data(), &size) ||
                      LOADED(imrep_model_deserialise)(size, file.data(), &reread) ||
                      LOADED(imrep_model_poles)(reread, poles.data(), nullptr, nullptr, nullptr);
  LOADED(imrep_model_destroy)(reread);
  LOADED(imrep_model_destroy)(model);
  LOADED(imrep_data_destroy)(data);
  LOADED(imrep_options_destroy)(options);
  const bool right = !failed && std::abs(poles[0] + 1) < 0.01 && std::abs(poles[1] + 4) < 0.04;
  return right ? file.substr(0, size) : "";
}

void* open_library() {
  void* library = dlopen(IMREP_LIBRARY, RTLD_NOW | RTLD_GLOBAL);
  BOOST_TEST_REQUIRE(library != nullptr, "cannot load " IMREP_LIBRARY);
  return library;
}

boost::test_tools::assertion_result has_german_locale(boost::unit_test::test_unit_id /*test*/) {
  return std::getenv("LOCPATH") != nullptr;
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_library_unloads_after_use_and_after_errors) {
  for (int round = 0; round < 3; ++round) {
    void* library = open_library();
    BOOST_TEST(LOADED(imrep_version_number)() == IMREP_HEADER_VERSION);
    BOOST_TEST(!model_file(library).empty());
    std::thread([&] { LOADED(imrep_data_create)(0, 0, nullptr); }).join();
    BOOST_TEST(std::string(LOADED(imrep_last_error)()).empty());
    BOOST_TEST(LOADED(imrep_data_create)(0, 0, nullptr) == IMREP_INVALID_ARGUMENT);
    BOOST_TEST(dlclose(library) == 0);
    BOOST_TEST(dlopen(IMREP_LIBRARY, RTLD_NOW | RTLD_NOLOAD) == nullptr);
  }
}

BOOST_AUTO_TEST_CASE(the_hosts_random_numbers_are_left_alone) {
  void* library = open_library();
  std::srand(7);
  const int expected = std::rand();
  std::srand(7);
  BOOST_TEST(!model_file(library).empty());
  BOOST_TEST(std::rand() == expected);
  dlclose(library);
}

BOOST_AUTO_TEST_CASE(a_decimal_comma_changes_nothing,
                     *boost::unit_test::precondition(has_german_locale)) {
  void* library = open_library();
  const std::string expected = model_file(library);
  BOOST_TEST(!expected.empty());
  std::locale::global(std::locale("de_DE.UTF-8"));
  BOOST_TEST(model_file(library) == expected);
  imrep_options* options = nullptr;
  BOOST_TEST(LOADED(imrep_options_create)("identify", &options) == IMREP_OK);
  BOOST_TEST(LOADED(imrep_options_set_text)(options, "window", "-1234.5") == IMREP_INVALID_OPTION);
  BOOST_TEST(std::string(LOADED(imrep_last_error)()).find("is -1234.5 ") != std::string::npos);
  LOADED(imrep_options_destroy)(options);
  BOOST_TEST(std::to_string(0.5) == "0,500000");
  std::locale::global(std::locale::classic());
  dlclose(library);
}
