#include "base/format.hpp"

#include <boost/test/unit_test.hpp>

using namespace imrep::format;

BOOST_AUTO_TEST_CASE(numbers_and_polynomials_read_naturally) {
  BOOST_TEST(polynomial(std::vector{2.0, 1.0, 0.0, -1.0}, ascii) == "-s^3 + s + 2");
  BOOST_TEST(polynomial(std::vector{-1.0, 0.123456}, typeset) == "0.1235 s − 1");
  BOOST_TEST(polynomial(std::vector{0.0, 0.0}, ascii) == "0");
  BOOST_TEST(root({-0.5, 2}, ascii) == "-0.5 +/- 2j");
  BOOST_TEST(estimate(1.234567, 0.00021, ascii) == "1.2346 +/- 0.00021");
  BOOST_TEST(number(123456.7) == "123457");
  BOOST_TEST(date(1709197545.9) == "2024-02-29 09:05:45");
  BOOST_TEST(date(86400).empty());
  BOOST_TEST(percent(91) == "91.0 %");
  BOOST_TEST(percent(99.996) == "99.996 %");
}

BOOST_AUTO_TEST_CASE(a_cell_cannot_break_its_table) {
  BOOST_TEST(in_columns({{"ä", "b"}, {"c\n", "d"}}) == "ä    b\nc    d\n");
  BOOST_TEST(tab_separated({{"a\tb", "c"}}) == "a b\tc\n");
}
