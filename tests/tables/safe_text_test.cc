#include "tables/safe_text.h"

#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

TEST(SafeText, FormulasStayText) {
  EXPECT_EQ(CsvField("=1+1"), "'=1+1");
  EXPECT_EQ(CsvField("@SUM(A1,B1)"), "\"'@SUM(A1,B1)\"");
  EXPECT_EQ(CsvField("-2+3"), "'-2+3");
  EXPECT_EQ(CsvField("a;=1"), "\"a;=1\"");
  EXPECT_EQ(CsvField("say \"hi\""), "\"say \"\"hi\"\"\"");
  for (const char* plain : {"-1", "+1.5e3", "a=b", "-", "été"}) EXPECT_EQ(CsvField(plain), plain);
}

TEST(SafeText, WhatIsWrittenReadsBackTheSame) {
  const Texts labels = {"=1+1", "'=2", "'quoted'", "a,\"b\"", "+x", "two\nlines"};
  std::string text = "a,y\n";
  for (const std::string& label : labels) text += "1," + CsvField(label) + "\n";
  EXPECT_EQ(TextsOf(Value(ReadOne(text)).data.labels()), labels);
}

TEST(SafeText, NothingSteersATerminal) {
  EXPECT_EQ(TerminalText("\x1b[31mé\n\u009b\u202e\xff"), "\\x1b[31mé\\x0a\\x9b\\u202e\\xff");
  EXPECT_EQ(Quoted(std::string(100, 'a')), '"' + std::string(60, 'a') + "…\"");
  EXPECT_THAT(Error(ReadOne("a,y\n1,p\n2,q\n\x1b[2J,p\n")), HasSubstr("\"\\x1b[2J\""));
}

}  // namespace
}  // namespace grouppath::tables
