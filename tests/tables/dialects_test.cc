#include <unistd.h>
#include <zlib.h>

#include <fstream>
#include <iterator>

#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

using std::string_literals::operator""s;

constexpr std::string_view kClean = "a,b,y\n1.5,-2,café\n1200.25,4,thé\n0.5,6,café\n";

void ExpectClean(const absl::StatusOr<Observations>& result) {
  const Observations read = Value(result);
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{1.5, -2}, {1200.25, 4}, {0.5, 6}}));
  EXPECT_THAT(read.data.feature_names(), ElementsAre("a", "b"));
  EXPECT_THAT(read.data.labels(), ElementsAre("café", "thé", "café"));
}

std::string Gzip(std::string_view text) {
  const std::string path = Write("", "data.gz");
  gzFile file = gzopen(path.c_str(), "wb");
  gzwrite(file, text.data(), text.size());
  gzclose(file);
  std::ifstream stream(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

TEST(Dialects, EveryUsualWayToSaveATableReadsTheSame) {
  for (
      const std::string& text : {
          "a\tb\ty\n1.5\t-2\tcafé\n1200.25\t4\tthé\n0.5\t6\tcafé\n"s,
          "a;b;y\n1,5;-2;café\n1.200,25;4;thé\n0,5;6;café\n"s,
          "a|b|y\n1.5|-2|café\n1200.25|4|thé\n0.5|6|café"s,
          "  a      b y\n1.5     -2 café \n1200.25  4 thé\n0.5\t 6 café\n"s,
          "a b y\n1,5 -2 café\n1200,25 4 thé\n0,5 6 café\n"s,
          "a,b,y\n\"1,5\",-2,café\n\"1\u00a0200,25\",4,thé\n\"0,5\",6,café\n"s,
          "a,b,y\n1.5,\u22122,café\n\"1,200.25\",+4,thé\n.5,6e0,cafe\u0301\n"s,
          "a , b , y \n1.5, -2, café\n1200.25, 4, \" thé \"\n0.5, 6, café\n"s,
          "\"a\",\"b\",\"y\"\r\n\"1.5\",\"-2\",\"café\"\r\n1200.25,4,thé\r0.5,6,café\r\r\n"s,
          "\ufeffa,b,y,,\n1.5,-2,café,,\n,,,,\n1200.25,4,thé,,\n  \n0.5,6,café,,\n,,,,\n\n"s,
          "a,b,y\n1.5,-2,café,\n1200.25,4,thé,\n0.5,6,café,\n"s,
          "sep=;\na;b;y\n1.5;-2;café\n1200.25;4;thé\n0.5;6;café\n"s,
          "Tasting notes, spring\nExported:,today\n\n"s.append(kClean),
          "Tasting notes,,\nYear,2020,\n,,\n"s.append(kClean),
          "Sizes,,Kind\n"s.append(kClean),
          "Notes from the tasting in May\na b y\n1.5 -2 café\n1200.25 4 thé\n0.5 6 café\n"s,
          "# one, \"two, three\n# x, y, z\na,b,y\n1.5,-2,café\n# more\n1200.25,4,thé\n0.5,6,café\n"s,
          "# a,b,y\n1.5,-2,café\n1200.25,4,thé\n0.5,6,café\n"s,
          "# a b y\n1.5 -2 café\n1200.25 4 thé\n0.5 6 café\n"s,
          "```csv\n"s.append(kClean).append("```\n"),
          std::string(kClean).append("Total,8,\n"),
          "a,b,Y\n1.5,-2,caf\xe9\n1200.25,4,th\xe9\n0.5,6,caf\xe9\n"s,
          Gzip(kClean.substr(0, 9)) + Gzip(kClean.substr(9)),
      }) {
    SCOPED_TRACE(text);
    ExpectClean(ReadOne(text));
  }
}

TEST(Dialects, LongLinesReadAlikeWithAndWithoutQuotes) {
  std::string header = "y";
  std::string cells;
  std::vector<double> values;
  for (int column = 0; column < 3000; ++column) {
    header += ",g" + std::to_string(column);
    cells += "," + std::to_string(column * 37);
    values.push_back(column * 37);
  }
  const Observations read = Value(ReadOne(header + "\ntype p" + cells + "\n\"type q\"" + cells));
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{values, values}));
  EXPECT_THAT(read.data.labels(), ElementsAre("type p", "type q"));
}

TEST(Dialects, Utf16NeedsNoByteOrderMark) {
  std::string little;
  std::string big;
  for (const char c :
       std::string_view("a\tb\ty\r\n1.5\t-2\tcaf\xe9\r\n1200.25\t4\tth\xe9\r\n0.5\t6\tcaf\xe9")) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  for (const std::string& text : {little, big, "\xff\xfe" + little, "\xfe\xff" + big})
    ExpectClean(ReadOne(text));
}

TEST(Dialects, AGuessedCodePageIsShownAndCanBeOverruled) {
  const std::string text =
      "a,y\n1,\xe8"
      "aj\n2,k\xe1va\n";
  EXPECT_THAT(
      Value(ReadOne(text)).notes.warnings,
      ElementsAre(AllOf(HasSubstr("WINDOWS-1252"), HasSubstr("èaj"), HasSubstr("--encoding"))));
  EXPECT_THAT(Value(ReadOne(text, {.encoding = "windows-1250"})).data.labels(),
              ElementsAre("čaj", "káva"));
  EXPECT_THAT(Error(ReadOne(text, {.encoding = "klingon"})), HasSubstr("\"klingon\" is not known"));
}

TEST(Dialects, OtherScriptsAreDetected) {
  EXPECT_THAT(
      Value(ReadOne("a,y\n1,Cabernet \xd6\xd0\xb9\xfa\xc6\xcf\xcc\xd1\xbe\xc6\n2,Chardonnay "
                    "\xb7\xa8\xb9\xfa\xc6\xcf\xcc\xd1\xbe\xc6\n"))
          .data.labels(),
      ElementsAre("Cabernet 中国葡萄酒", "Chardonnay 法国葡萄酒"));
  const auto read =
      Value(ReadOne("a,y\n1,\xea\xf0\xe0\xf1\xed\xee\xe5 \xe2\xe8\xed\xee\n"
                    "2,\xe1\xe5\xeb\xee\xe5 \xe2\xe8\xed\xee\n"));
  EXPECT_THAT(read.data.labels(), ElementsAre("красное вино", "белое вино"));
}

TEST(Dialects, AStrayByteInUtf8IsRefused) {
  EXPECT_THAT(Error(ReadOne("a,y\n1,café\n2,thé\n3,caf\xe9\n")),
              AllOf(HasSubstr("line 4"), HasSubstr("caf\\xe9")));
}

TEST(Dialects, ACommaThatCouldSetOffThousandsNeedsTheFlag) {
  const std::string text = "a;y\n1,234;p\n12,500;q\n";
  EXPECT_THAT(Error(ReadOne(text)),
              HasSubstr("line 2, column \"a\": \"1,234\" could be 1234 or 1.234; pass --decimal"));
  EXPECT_EQ(RowsOf(Value(ReadOne(text, {.decimal = "comma"})).data.x()), (Rows{{1.234}, {12.5}}));
  EXPECT_EQ(RowsOf(Value(ReadOne(text, {.decimal = "point"})).data.x()), (Rows{{1234}, {12500}}));
}

TEST(Dialects, OneColumnIsNotSplitAtDecimalCommasOrSpaces) {
  const std::string x = "a\n1\n2\n3\n";
  EXPECT_EQ(RowsOf(Value(ReadTwo(x, "y\n1,5\n7,25\n3,5\n")).data.y()),
            (Rows{{1.5}, {7.25}, {3.5}}));
  for (const std::string header : {"y\n", "tumour type\n", ""}) {
    EXPECT_THAT(Value(ReadTwo(x, header + "type 1\ntype 2\ntype 1\n")).data.labels(),
                ElementsAre("type 1", "type 2", "type 1"));
  }
}

TEST(Dialects, QuotesKeepDelimitersAndLineBreaks) {
  const auto read = Value(ReadOne("a,b,y\n1,1,\"p, \"\"q\"\"\"\n2,2,\"r\ns\"\n3,3,5\" disk\n"));
  EXPECT_THAT(read.data.labels(), ElementsAre("p, \"q\"", "r\ns", "5\" disk"));
}

TEST(Dialects, BrokenLinesAreNamed) {
  EXPECT_THAT(Error(ReadOne("a,b,y\n1,2,p\n\n3,q\n5,6,p\n")),
              HasSubstr("line 4 has 2 fields, but line 1 has 3"));
  EXPECT_THAT(Error(ReadOne("a,b,y\n1,2,p\n3,4,5,q\n5,6,p\n")), HasSubstr("line 3 has 4 fields"));
  EXPECT_THAT(Error(ReadOne("a,b,y\n1,2\n3,4,q\n5,6,p\n")), HasSubstr("line 2 has 2 fields"));
  EXPECT_THAT(Error(ReadOne("a,b,y\n1,2,3,p\n3,4,q\n")), HasSubstr("fields"));
  EXPECT_THAT(Error(ReadOne("a,b,y\n1,2,p\n3,4,\"q\n5,6,p\n")), HasSubstr("line 3 opens a quote"));
  EXPECT_THAT(Error(ReadOne("a,b,y\n1,2,p\n3,4,\"q\n5,6,p\"\n7,8,q\n")),
              HasSubstr("line 3: a stray quote"));
}

TEST(Dialects, FlagsSettleTheLayout) {
  ExpectClean(ReadOne("x:y:z\n1:2:3\na:b:y\n1.5:-2:café\n1200.25:4:thé\n0.5:6:café\n",
                      {.delimiter = ":", .skip_lines = 2}));
  EXPECT_THAT(Error(ReadOne(kClean, {.delimiter = "colon"})),
              HasSubstr("--delimiter is \"colon\""));
  EXPECT_THAT(Error(ReadOne(kClean, {.decimal = "dot"})), HasSubstr("--decimal is \"dot\""));
  EXPECT_THAT(Error(ReadOne(kClean, {.format = "xls"})), HasSubstr("--format is \"xls\""));
}

TEST(Dialects, StandardInputIsRead) {
  const int saved = dup(STDIN_FILENO);
  int ends[2];
  ASSERT_EQ(pipe(ends), 0);
  const std::string bytes = Gzip(kClean);
  ASSERT_EQ(write(ends[1], bytes.data(), bytes.size()), std::ssize(bytes));
  close(ends[1]);
  dup2(ends[0], STDIN_FILENO);
  const auto read = ReadForFit({.x_path = "-", .targets = {"y"}}, v1::FAMILY_UNSPECIFIED, {});
  dup2(saved, STDIN_FILENO);
  ExpectClean(read);
  EXPECT_THAT(Value(read).notes.accounts,
              ElementsAre("standard input: 3 rows × 3 columns, commas, a header, gzip"));
}

TEST(Dialects, WhatIsNotATableSaysWhatToDo) {
  EXPECT_THAT(Error(ReadOne("PK\x03\x04...xl/workbook.xml")),
              AllOf(HasSubstr("Excel"), HasSubstr("CSV")));
  EXPECT_THAT(Error(ReadOne("PAR1\x15\x04...PAR1")),
              AllOf(HasSubstr("Parquet"), HasSubstr("to_csv")));
  EXPECT_THAT(Value(ReadOne("PAR1,y\n1,p\n2,q\n")).data.feature_names(), ElementsAre("PAR1"));
  EXPECT_THAT(Error(ReadOne("[{\"a\": 1}]")), HasSubstr("JSON"));
  EXPECT_THAT(Error(ReadOne("\x01\x02\x03\x04\x05\x06")), HasSubstr("is not text"));
  EXPECT_THAT(Error(ReadOne(Gzip(kClean).substr(0, 40))), HasSubstr("cut short"));
  EXPECT_THAT(Error(ReadOne("")), HasSubstr("is empty"));
  EXPECT_THAT(Error(ReadOne("a,b,y\n")), HasSubstr("no rows"));
  EXPECT_THAT(Error(ReadForFit({.x_path = "absent.csv"}, {}, {})),
              HasSubstr("cannot open absent.csv"));
  EXPECT_THAT(Error(ReadForFit({.x_path = "."}, {}, {})), HasSubstr("is a folder"));
}

TEST(Dialects, TwoWordsALineAreColumnsUnlessTheyRepeatAsLabelsDo) {
  const std::string x = "id,a\ns1,1.5\ns2,2.5\ns3,0.5\ns4,7.5\ns5,3.5\ns6,4.5\n";
  EXPECT_THAT(Value(ReadTwo(x, "id kind\ns6 q\ns2 p\ns3 p\ns4 q\ns5 q\ns1 p\n")).data.labels(),
              ElementsAre("p", "p", "p", "q", "q", "q"));
  EXPECT_EQ(RowsOf(Value(ReadTwo(x, "id y\ns6 .6\ns2 .2\ns3 .3\ns4 .4\ns5 .5\ns1 .1\n")).data.y()),
            (Rows{{.1}, {.2}, {.3}, {.4}, {.5}, {.6}}));
  EXPECT_THAT(Value(ReadOne("y a\np 1.5\np 2.5\nq 0.5\nq 7.5\np 3.5\n")).data.feature_names(),
              ElementsAre("a"));
  for (const char* labels : {"cell type\nT cell\nB cell\nT cell\nNK cell\nB cell\nT cell\n",
                             "the dose\nlow 1\nlow 2\nhigh 1\nhigh 2\nlow 1\nhigh 2\n"}) {
    EXPECT_THAT(Value(ReadTwo(x, labels)).data.labels(0), HasSubstr(" "));
  }
}

TEST(Dialects, ASecondFileOfNothingButTheRowsNamesHasNoTarget) {
  const std::string x = "id,a\ns1,1.5\ns2,2.5\ns3,0.5\ns4,7.5\n";
  for (const char* y : {"id\ns1\ns2\ns3\ns4\n", "sample\nS4\nS2\nS3\nS1\n"})
    EXPECT_THAT(Error(ReadTwo(x, y)), HasSubstr("holds only the names of the rows"));
  EXPECT_EQ(Value(ReadTwo(x, "like\ns1\ns1\ns3\ns3\n")).data.labels_size(), 4);
}

}  // namespace
}  // namespace grouppath::tables
