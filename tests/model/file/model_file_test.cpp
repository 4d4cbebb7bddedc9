#include "model/file/model_file.hpp"

#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>

#include "base/files.hpp"
#include "imrep/imrep.h"
#include "support/checks.hpp"

#ifndef _WIN32
#include <sys/resource.h>
#endif

using namespace imrep;
using imrep::test::refuses;
namespace fs = std::filesystem;

namespace {

const std::string stored_path = IMREP_TESTS_DIR "/model/file/format_1.json";

std::string stored_text() {
  return read_file(stored_path, model_file_bytes);
}

std::string edited(const std::string& old_words, const std::string& new_words) {
  std::string json = stored_text();
  return json.replace(json.find(old_words), old_words.size(), new_words);
}

}  // namespace

struct ScratchFolder {
  ScratchFolder() { fs::create_directory(path); }
  ~ScratchFolder() { fs::remove_all(path); }

  fs::path path = fs::temp_directory_path() / text("imrep-model-file-", ::getpid());
};

// The file stands for those that users have kept: never edit it.
BOOST_AUTO_TEST_CASE(a_file_of_format_1_always_loads, *boost::unit_test::tolerance(1e-12)) {
  using Pair = std::array<double, 2>;
  imrep_model* model = nullptr;
  BOOST_TEST_REQUIRE(imrep_model_load(stored_path.c_str(), &model) == IMREP_OK);
  const char* words = nullptr;
  imrep_model_name(model, 2, &words);
  BOOST_TEST(words == "T in °C");
  imrep_model_warning(model, 0, &words, nullptr);
  BOOST_TEST(words == "short_record");
  Pair values{};
  Pair errors{};
  imrep_model_poles(model, values.data(), nullptr, errors.data(), nullptr);
  BOOST_TEST(values == (Pair{-1, -2}), boost::test_tools::per_element());
  BOOST_TEST(errors == (Pair{0.05, 0.1}), boost::test_tools::per_element());
  imrep_model_gain(model, values.data(), 2, nullptr, 0);
  BOOST_TEST(values == (Pair{2, -0.5}), boost::test_tools::per_element());
  imrep_model_delays(model, values.data(), &values[1]);
  BOOST_TEST(values == (Pair{0.73, 0.002}), boost::test_tools::per_element());
  imrep_model_offsets(model, errors.data(), values.data());
  BOOST_TEST(errors[0] == 0.5);
  BOOST_TEST(values == (Pair{1.25, 21}), boost::test_tools::per_element());
  std::array<double, 9> image{};
  imrep_model_image(model, image.data(), 3);
  BOOST_TEST(image == (std::array<double, 9>{2, 4, -1, 3, 0, 1, 1, 0, 0}),
             boost::test_tools::per_element());
  int32_t hold = 0;
  imrep_model_hold(model, &hold);
  BOOST_TEST(hold == IMREP_HOLD_FOH);
  imrep_model_origin(model, nullptr, &words, nullptr, nullptr, nullptr, values.data(), nullptr);
  BOOST_TEST(words == "order,delay");
  BOOST_TEST(values[1] == 91.25);
  imrep_model_candidate(model, 0, nullptr, nullptr, nullptr, values.data(), nullptr, nullptr,
                        &values[1], nullptr);
  BOOST_TEST(values == (Pair{1.1, 412.5}), boost::test_tools::per_element());
  imrep_model_destroy(model);
}

BOOST_AUTO_TEST_CASE(every_field_survives_a_round_trip) {
  BOOST_TEST(json_of(model_from_json(stored_text())) == stored_text());
}

BOOST_AUTO_TEST_CASE(numbers_and_names_read_back_exactly) {
  Model model = load_model(stored_path);
  model.input_names = {"a \"b\"\\\n\x01"};
  Random random(1);
  arma::mat& numbers = model.uncertainty.factor;
  numbers = test::gaussian(random, 3, 200);
  numbers.transform([&](double value) { return value * std::exp2(random.uniform(-1000, 1000)); });
  numbers.col(0) = {-0.0, 5e-324, 1.7976931348623157e308};
  numbers.col(1) = {0x1p63, 123456789012345678901.0, 0.1};
  const Model again = model_from_json(json_of(model));
  BOOST_TEST(again.input_names == model.input_names);
  BOOST_TEST(
      std::equal(numbers.begin(), numbers.end(), again.uncertainty.factor.begin(),
                 [](double a, double b) { return a == b && std::signbit(a) == std::signbit(b); }));
}

BOOST_AUTO_TEST_CASE(a_large_factor_is_stored_if_it_is_mostly_zero) {
  Model model = load_model(stored_path);
  model.uncertainty.factor.eye(3, 700'000);
  BOOST_TEST(json_of(model).find("\"columns\": 700000") != std::string::npos);
  model.uncertainty.factor.ones();
  BOOST_TEST(json_of(model).find("imrep_uncertainty") == std::string::npos);
}

BOOST_AUTO_TEST_CASE(files_of_other_programs_load) {
  const std::string json = R"({"origin": "elsewhere", "more": [1, "x", {"order": null}],
    "format": "imrep-model", "version": 1.0, "order": 1, "inputs": ["u"], "outputs": ["y"],
    "image": [[0.3333, 0.6667], [1, 0]], "state_space": {"A": -0.333333, "B": [1], "C": [[0.66667]],
    "D": 0}, "input_offset": 0, "output_offset": [7], "input_delay": 0, "hold": "zoh"})";
  std::string little;
  std::string big;
  for (const char letter : json) {
    little += {letter, '\0'};
    big += {'\0', letter};
  }
  for (const std::string& bytes :
       {json, "\xEF\xBB\xBF" + json, "\xFF\xFE" + little, "\xFE\xFF" + big, little}) {
    BOOST_TEST(model_from_json(bytes).output_offset[0] == 7);
  }
}

BOOST_AUTO_TEST_CASE(a_fault_is_refused_with_its_field) {
  const std::vector<std::array<std::string, 3>> faults{
      {"imrep-model", "other", "'format'"},
      {R"("version": 1)", R"("version": 2)", "later version"},
      {R"("order": 2)", R"("order": 3)", "'order' is 3"},
      {R"("order": 2)", R"("order": 1.5)", "'order'"},
      {R"("order": 2)", R"("order": 2, "order": 2)", "'order' appears twice"},
      {"level", "valve", "'outputs[0]' repeats"},
      {R"(["valve"])", "[]", "'inputs'"},
      {"[0.73]", "[-0.73]", "'input_delay'"},
      {"[1.25, 21]", "[1.25]", "'output_offset'"},
      {"[1.25, 21]", "[1.25, NaN]", "'output_offset'"},
      {"[0.5]", "[1e999]", "'input_offset'"},
      {R"("foh")", R"("cubic")", "'hold'"},
      {R"("hold")", R"("held")", "'hold' is missing"},
      {"[0, -2]", "[0, null]", "'state_space.A[1]'"},
      {"[4, -4]", R"([4, "-4"])", "'state_space.C[0]'"},
      {"[4, -4]", "[4, -4.1]", "'image' is not the behaviour"},
      {"[3]", "[3.1]", "'image' is not the behaviour"},
      {R"("code")", R"("kind")", "'warnings[0].code'"},
      {"[0, 5, 12]", "[0, 5, 13]", "'imrep_uncertainty.entries'"}};
  for (const auto& fault : faults) {
    BOOST_TEST(refuses([&] { model_from_json(edited(fault[0], fault[1])); }, Status::invalid_format,
                       fault[2]));
  }
  const std::string whole = stored_text();
  for (std::size_t size = 0; size + 1 < whole.size(); size += 7) {
    BOOST_TEST(
        refuses([&] { model_from_json(whole.substr(0, size)); }, Status::invalid_format, ""));
  }
}

BOOST_AUTO_TEST_CASE(the_optional_fields_are_kept_and_checked) {
  Model model = load_model(stored_path);
  model.disturbance = {0.5, arma::vec{0.875}, {{0.25, 0}}, arma::vec{1, 0}, {{4, 1}, {1, 9}}};
  model.origin.at_rest = {true, false};
  model.origin.input_before = {-4.5};
  model.units = {{"%", "m"}, "s"};
  model.origin.form = {"sopdt", 3, 92.5, 11};
  model.origin.bad_samples = {{"shift", 1, 2, 30, 70, 15, 49.5, 8, -2.5, 0, {}},
                              {"spike", 0, 0, 7, 1, 3.5, 3.5, 99, 0, 0, 0.0}};
  const std::string json = json_of(model);
  const Model again = model_from_json(json);
  BOOST_TEST(json_of(again) == json);
  BOOST_TEST(test::relative_error(again.disturbance.k, model.disturbance.k) == 0);
  BOOST_TEST(again.origin.at_rest == model.origin.at_rest);
  BOOST_TEST(again.origin.input_before.at(0) == -4.5);
  BOOST_TEST((again.units.of(1) == "m" && again.units.of(2).empty() && again.units.time == "s"));
  BOOST_TEST(again.origin.form.free_fit == 92.5);
  const std::vector<BadSamples>& runs = again.origin.bad_samples;
  BOOST_TEST((runs.at(0).shift == -2.5 && runs[0].end == 49.5 && !runs[0].substitute));
  BOOST_TEST((runs.at(1).substitute == 0.0 && runs[1].first == 7));

  const std::vector<std::array<std::string, 3>> faults{
      {"[0.875]", "[1.01]", "'imrep_disturbance.A' is unstable"},
      {"[-4.5]", "[-4.5, 0]", "'imrep_origin.input_before'"},
      {R"("m", "")", R"("m")", "'imrep_units.channels'"},
      {"[0.25, 0]", "[-0.25, 0]", "'imrep_disturbance.K'"},
      {"[1, 9]", "[2, 9]", "'imrep_disturbance.covariance'"},
      {R"("channel": [2)", R"("channel": [3)", "'imrep_origin.bad_samples.channel'"}};
  for (const auto& fault : faults) {
    std::string wrong = json;
    wrong.replace(wrong.rfind(fault[0]), fault[0].size(), fault[1]);
    BOOST_TEST(refuses([&] { model_from_json(wrong); }, Status::invalid_format, fault[2]));
  }
  model.disturbance.a = 2;
  BOOST_TEST(model_from_json(json_of(model)).warnings.back().code == "not_stored");
}

BOOST_AUTO_TEST_CASE(the_band_and_the_verdict_are_kept_and_checked) {
  Model model = load_model(stored_path);
  BOOST_TEST((model.verdict.reliable() && model.band.rivals.empty() && !model.running));
  model.band.rivals = {{{arma::vec{-3.5}, arma::vec{1}, arma::vec{6, 7}, arma::zeros(2)}, {0.625}},
                       {{{}, arma::mat(0, 1), arma::mat(2, 0), arma::vec{2, 1}}, {0}}};
  model.band.frequencies = {1.5, 4, 8};
  model.band.unseen.zeros(2, 1, 3);
  model.band.unseen(1, 0, 1) = 0.375;
  model.verdict = {"feedback_only", "nothing \"excites\" the loop", "move the set-point"};
  model.running = RunningController{-2.5, -0.125};
  const std::string json = json_of(model);
  const Model again = model_from_json(json);
  BOOST_TEST(json_of(again) == json);
  BOOST_TEST(again.band.rivals.at(0).system.c[1] == 7);
  BOOST_TEST(again.band.unseen(1, 0, 1) == 0.375);
  BOOST_TEST(again.verdict.reason == model.verdict.reason);
  BOOST_TEST(again.running.value_or(RunningController{}).ki == -0.125);

  const std::vector<std::array<std::string, 3>> faults{
      {"[0.625]", "[-0.625]", "'imrep_band.rivals[0].input_delay'"},
      {"[-3.5]", "[-3.5, 1]", "'imrep_band.rivals[0].state_space.A[0]'"},
      {"[1.5, 4, 8]", "[1.5, 8, 4]", "'imrep_band.frequencies'"},
      {"[1.5, 4, 8]", "[0, 4, 8]", "'imrep_band.frequencies'"},
      {"[1.5, 4, 8]", "[1.5, 4]", "'imrep_band.unseen[0]'"},
      {"0.375", "-0.375", "'imrep_band.unseen'"},
      {"feedback_only", "", "'imrep_verdict.code'"},
      {"-0.125", "null", "'imrep_running.ki'"}};
  for (const auto& fault : faults) {
    std::string wrong = json;
    wrong.replace(wrong.rfind(fault[0]), fault[0].size(), fault[1]);
    BOOST_TEST(refuses([&] { model_from_json(wrong); }, Status::invalid_format, fault[2]));
  }
  model.band.unseen[0] = arma::datum::nan;
  BOOST_TEST(model_from_json(json_of(model)).warnings.back().code == "not_stored");
}

BOOST_AUTO_TEST_CASE(limits_are_enforced) {
  BOOST_TEST(refuses([] { model_from_json(std::string(1'000'000, '[')); }, Status::limit_exceeded,
                     "depth"));
  BOOST_TEST(refuses([] { model_from_json(edited(R"("order": 2)", R"("order": 1e12)")); },
                     Status::limit_exceeded, "'order'"));
  BOOST_TEST(refuses([] { read_file(stored_path, 100); }, Status::limit_exceeded, "100 bytes"));
}

BOOST_AUTO_TEST_CASE(what_is_saved_can_be_loaded) {
  Model model = load_model(stored_path);
  model.image(1, 0, 0) *= 2;
  BOOST_TEST(model_from_json(json_of(model)).warnings.back().code == "inaccurate_image");
  model.output_names[0] = "valve";
  BOOST_TEST(refuses([&] { json_of(model); }, Status::invalid_data, "two channels"));
}

BOOST_FIXTURE_TEST_CASE(a_file_of_any_name_is_replaced, ScratchFolder) {
  const Model model = load_model(stored_path);
  const fs::path file = path / u8"Kühler 水.json";
  std::ofstream(file) << "old";
  save_model(model, file.string());
  BOOST_TEST(read_file(file.string(), model_file_bytes) == stored_text());
  for (const fs::path& unfit : {path / "none" / "x.json", path}) {
    BOOST_TEST(refuses([&] { save_model(model, unfit.string()); }, Status::file_error,
                       "cannot write " + unfit.string()));
  }
  BOOST_TEST(std::distance(fs::directory_iterator(path), {}) == 1);
}

#ifndef _WIN32

BOOST_FIXTURE_TEST_CASE(saving_keeps_links_and_permissions, ScratchFolder) {
  const Model model = load_model(stored_path);
  const fs::perms permissions = fs::perms::owner_read | fs::perms::owner_write;
  std::ofstream(path / "old.json") << "old";
  fs::permissions(path / "old.json", permissions);
  fs::create_symlink("old.json", path / "link.json");
  fs::create_symlink("new.json", path / "dangling.json");
  for (const char* link : {"link.json", "dangling.json"}) {
    save_model(model, path / link);
    BOOST_TEST(fs::is_symlink(path / link));
    BOOST_TEST(read_file(path / link, model_file_bytes) == stored_text());
  }
  BOOST_TEST((fs::status(path / "old.json").permissions() == permissions));
  BOOST_TEST(std::distance(fs::directory_iterator(path), {}) == 4);
}

BOOST_FIXTURE_TEST_CASE(a_write_that_fails_leaves_the_old_file, ScratchFolder) {
  const Model model = load_model(stored_path);
  std::ofstream(path / "old.json") << "old";
  rlimit usual{};
  ::getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tight{100, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  ::setrlimit(RLIMIT_FSIZE, &tight);
  const auto refused =
      refuses([&] { save_model(model, path / "old.json"); }, Status::file_error, "old.json");
  ::setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);
  BOOST_TEST(refused);
  BOOST_TEST(read_file(path / "old.json", 100) == "old");
  BOOST_TEST(std::distance(fs::directory_iterator(path), {}) == 1);
}

#endif
