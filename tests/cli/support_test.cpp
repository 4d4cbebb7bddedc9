// The parts of the command that its output does not show directly.
#include <boost/test/unit_test.hpp>
#include <limits>

#include "base/json_text.hpp"
#include "formatting.hpp"
#include "io/read/matrix_file.hpp"
#include "io/read/record_reader.hpp"
#include "io/text/input_file.hpp"
#include "io/text/messages.hpp"

using namespace imrep;
using namespace imrep::cli;

namespace {

std::vector<InputFile> file_with(const std::string& content) {
  std::vector<InputFile> files;
  files.push_back(InputFile::from_bytes("log", content));
  return files;
}

Matrix matrix_from(const std::string& content, const TextFormat& format = {}) {
  return read_matrix(InputFile::from_bytes("E.txt", content), format);
}

void check_matrix_refused(const std::string& content, const std::string& words) {
  BOOST_TEST_CONTEXT(content.substr(0, 80)) {
    BOOST_CHECK_EXCEPTION(matrix_from(content), Refusal, [&](const Refusal& refusal) {
      return std::string(refusal.what()).find(words) != std::string::npos;
    });
  }
}

}  // namespace

BOOST_AUTO_TEST_CASE(matrices_are_read_as_people_write_them) {
  const std::vector<double> by_columns{1, 0, 0, 1250, -2.5, 0.125};
  for (const char* content : {
           "1 0 -2.5\n0 1250 0.125\n",
           "\n   1     0  -2.5\r\n\r\n   0  1250   .125",
           "\uFEFF1,0,-2.5,\r0,1250,0.125,\r",
           "1;0;-2,5\n0;1.250;0,125\n",
           "1 0 -2,5\n0 1250 0,125\n",
           "\t1\t0\t-2.5\n\t0\t1250\t0.125\n",
           "\"1\",\"0\",\"-2.5\"\n\"0\",\"1,250\",\"0.125\"\n",
           "1.0D0 +0 \u22122.5\n0 1.25D+03 1.25e-1\n",
           "# name: E\n# type: matrix\n# rows: 2\n 1 0 -2.5\n 0 1250 0.125 # last\n",
           "Matrix E, 2 x 3\n1 0 -2.5\n0 1250 0.125\n",
           "E =\n\n1 0 -2.5\n0 1250 0.125\n",
           "a,b,c\n1,0,-2.5\n0,1250,0.125\n",
           ",0,1,2\n0,1,0,-2.5\n1,0,1250,0.125\n",
           "\t0\t1\t2\n0\t1\t0\t-2.5\n1\t0\t1250\t0.125\n",
           "0,1,2\n1.0,0.0,-2.5\n0.0,1250.0,0.125\n",
           "E = [1 0 -2.5; 0 1250 0.125];\n",
           "1, 0, -2.5;\n0, 1250, 0.125;\n",
           "1 0 -2.5; 0 1250 0.125",
           "[[ 1.  0.  -2.5]\n [ 0. 1250. 0.125]]\n",
           "array([[1,0,-2.5],\n       [0,1250,0.125]])\n",
       }) {
    BOOST_TEST_CONTEXT(content) {
      const Matrix matrix = matrix_from(content);
      BOOST_TEST(matrix.rows == 2);
      BOOST_TEST(matrix.values == by_columns, boost::test_tools::per_element());
    }
  }
}

BOOST_AUTO_TEST_CASE(small_matrices_keep_their_shape) {
  BOOST_TEST(matrix_from("# nothing\n\n").rows == 0);
  BOOST_TEST(matrix_from("[]\n").rows == 0);
  BOOST_TEST(matrix_from("7").values == std::vector<double>{7});
  BOOST_TEST(matrix_from("1\n2\n3\n").rows == 3);
  BOOST_TEST(matrix_from("0,1\n-2.5,-0.5\n").rows == 2);
  BOOST_TEST(matrix_from("1,5\n2,5\n").columns == 2);
  BOOST_TEST(matrix_from("1,5\n2,5\n", {"", "comma", ""}).columns == 1);
  BOOST_TEST(matrix_from("1,0;0,1", {"comma", "", ""}).rows == 2);
}

BOOST_AUTO_TEST_CASE(doubtful_matrices_are_refused_with_the_line) {
  check_matrix_refused("1 2\n\n3\n", "E.txt: line 3 has 1 number, but the first row has 2");
  check_matrix_refused("l 2\n3 4\n", "line 1: 'l' is not a finite number");
  check_matrix_refused("NaN NaN\n3 4\n", "line 1: 'NaN'");
  check_matrix_refused("1/2 1/4\n3 4\n", "line 1: '1/2'");
  check_matrix_refused("1 2\n3 1e999\n", "line 2: '1e999'");
  check_matrix_refused("1,,2\n3,4,5\n", "line 1: an empty cell");
  check_matrix_refused("1\t\t\n\t1\t\n\t\t1\n", "line 2: an empty cell");
  check_matrix_refused("1,000 2,500\n3,000 4,250\n", "--decimal");
  check_matrix_refused("1,0;0,1", "--separator");
  check_matrix_refused("hello\n", "no numbers follow");
  check_matrix_refused("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 5\n",
                       "full matrix");
  check_matrix_refused("# type: diagonal matrix\n1\n1\n", "full matrix");
  std::string tall;
  for (int row = 0; row <= 5000; ++row) {
    tall += "1\n";
  }
  check_matrix_refused(tall, "limit of 5000");
}

BOOST_AUTO_TEST_CASE(pieces_of_a_record_keep_their_times) {
  Selection selection;
  selection.dt = 0.5;
  RecordReader reader(file_with("u,y\n1,2\n3,4\n5,6\n"), selection);
  Record piece;
  BOOST_TEST((reader.read(piece, 2) && piece.samples() == 2 && piece.y(1, 0) == 4));
  BOOST_TEST((reader.read(piece, 2) && piece.samples() == 1 && piece.u(0, 0) == 5));
  BOOST_TEST(piece.time(0) == 1);
  BOOST_TEST(!reader.read(piece, 2));
}

BOOST_AUTO_TEST_CASE(a_model_picks_its_columns_by_name) {
  Selection selection;
  selection.model_inputs = {"valve", "pump"};
  selection.model_outputs = {"level"};
  const auto read = [&](const std::string& content) {
    return RecordReader(file_with(content), selection).read_all();
  };
  const Record record = read("t,Level (m),pump,spare,valve\n0,1,2,3,4\n");
  BOOST_TEST(record.u.values == (std::vector<double>{4, 2}));
  BOOST_TEST(record.y.values == std::vector<double>{1});
  BOOST_TEST(record.output_names == selection.model_outputs);
  BOOST_CHECK_THROW(read("t,pump,valve\n0,1,2\n"), Refusal);
  BOOST_CHECK_THROW(read("t,u,y\n0,1,2\n"), Refusal);
  selection.channels = Channels::inputs;
  BOOST_TEST(read("t,pump,valve\n0,1,2\n").y.columns == 0);
}

BOOST_AUTO_TEST_CASE(json_is_escaped_and_exact) {
  const std::vector<double> numbers{0.1, 1e-300, std::numeric_limits<double>::quiet_NaN()};
  BOOST_TEST(Json::object({{"a\"\n", numbers}, {"b", true}, {"c", 3}}).text() ==
             R"({"a\"\u000a": [0.1, 1e-300, null], "b": true, "c": 3})");
}

BOOST_AUTO_TEST_CASE(numbers_and_tables_read_naturally) {
  BOOST_TEST(exact_text(1.7e9) == "1700000000");
  BOOST_TEST(number_text(123456.7) == "123457");
  BOOST_TEST(percent_text(91) == "91.0 %");
  BOOST_TEST(percent_text(99.996) == "99.996 %");
  BOOST_TEST(aligned({{"\u00E4", "b"}, {"cc", "d"}}, "") == "\u00E4    b\ncc   d\n");
}
