#include "tables/prediction_rows.h"
#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

const Rows kX = {{1.5, 2}, {3.5, 4}, {5.5, 7}};

TEST(Headings, RowNamesAreNoFeatureAndComeBackWithPredictions) {
  for (const char* text : {
           "\"\",\"a\",\"b\",\"y\"\n\"7\",1.5,2,\"p\"\n\"8\",3.5,4,\"q\"\n\"9\",5.5,7,\"p\"\n",
           "\"a\" \"b\" \"y\"\n\"7\" 1.5 2 \"p\"\n\"8\" 3.5 4 \"q\"\n\"9\" 5.5 7 \"p\"\n",
           "a\tb\ty\n7\t1.5\t2\tp\n8\t3.5\t4\tq\n9\t5.5\t7\tp\n",
           ",a,b,y\n7,1.5,2,p\n8,3.5,4,q\n9,5.5,7,p\n",
           "Unnamed: 0,a,b,y\n7,1.5,2,p\n8,3.5,4,q\n9,5.5,7,p\n",
           "patient_id,a,b,y\n7,1.5,2,p\n8,3.5,4,q\n9,5.5,7,p\n",
           "A title\n\n,a,b,y\n7,1.5,2,p\n8,3.5,4,q\n9,5.5,7,p\n",
       }) {
    SCOPED_TRACE(text);
    const Observations read = Value(ReadOne(text));
    EXPECT_EQ(RowsOf(read.data.x()), kX);
    EXPECT_THAT(read.data.feature_names(), ElementsAre("a", "b"));
    EXPECT_THAT(Value(ReadForPrediction({Write(text)}, ModelOf(read), {})).row_names,
                ElementsAre("7", "8", "9"));
  }
}

TEST(Headings, AFirstColumnOfDistinctTextNamesTheRowsUnlessItHasARole) {
  const std::string text = "who,a,y\n#1,1,p\nbo,2,q\ncy,3,p\n";
  const Observations read = Value(ReadOne(text));
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{1}, {2}, {3}}));
  EXPECT_THAT(read.notes.accounts, ElementsAre(HasSubstr("row names in \"who\"")));
  EXPECT_EQ(Value(ReadOne(text, {.no_row_names = true})).data.x().columns(), 4);
  EXPECT_THAT(Value(ReadOne("y,a\np,1\nq,2\n")).data.labels(), ElementsAre("p", "q"));
  EXPECT_EQ(RowsOf(Value(ReadOne("a,n,y\n1,5,p\n2,6,q\n", {.row_names = "N"})).data.x()),
            (Rows{{1}, {2}}));
}

TEST(Headings, AnIdentifierNamesTheRowsFromAnyColumn) {
  const std::string text = "a,b,Sample,y\n1.5,2,s1,p\n3.5,4,s2,q\n5.5,7,s3,p\n";
  const Observations read = Value(ReadOne(text));
  EXPECT_EQ(RowsOf(read.data.x()), kX);
  EXPECT_THAT(Value(ReadForPrediction({Write(text)}, ModelOf(read), {})).row_names,
              ElementsAre("s1", "s2", "s3"));
  EXPECT_EQ(RowsOf(Value(ReadOne("a,index,y\n1.5,2,p\n3.5,4,q\n5.5,7,p\n")).data.x()), kX);
}

TEST(Headings, RowNumbersUnderAnotherNameGetAWarning) {
  std::string text = ",X,a,y\n";
  for (int i = 1; i <= 10; ++i) text += std::to_string(i) + "," + std::to_string(i) + ",1.5,p\n";
  EXPECT_THAT(Value(ReadOne(text)).notes.warnings, ElementsAre(HasSubstr("\"X\" counts upwards")));
}

TEST(Headings, WithoutAHeaderColumnsGoByPosition) {
  const std::string path = Write("1.5,2,p\n3.5,4,q\n5.5,7,p\n");
  const Observations read = Value(ReadForFit({.x_path = path, .targets = {"3"}}, {}, {}));
  EXPECT_EQ(RowsOf(read.data.x()), kX);
  EXPECT_THAT(read.data.feature_names(), ElementsAre("V1", "V2"));
  EXPECT_THAT(Error(ReadForFit({.x_path = path, .targets = {"y"}}, {}, {})),
              HasSubstr("has no header"));
}

TEST(Headings, NumbersCanNameColumns) {
  const std::string y = "0\n0.5\n1.5\n2.5\n";
  const Observations read = Value(ReadTwo("0,1\n1.5,2\n3.5,4\n5.5,7\n", y));
  EXPECT_EQ(RowsOf(read.data.x()), kX);
  EXPECT_EQ(RowsOf(read.data.y()), (Rows{{0.5}, {1.5}, {2.5}}));
  EXPECT_EQ(RowsOf(Value(ReadTwo(",0,1\n0,1.5,2\n1,3.5,4\n2,5.5,7\n", y)).data.x()), kX);
  EXPECT_THAT(Value(ReadOne("y,400,450\np,1.5,2\nq,3.5,4\np,5.5,7\n")).data.feature_names(),
              ElementsAre("400", "450"));
}

TEST(Headings, ASeriesThatMayBeDataGetsAWarning) {
  const DataSource source{.x_path = Write("1,2,3,4,5,6\n2,1,5,3,3,.5\n4,4,1,2,8,1\n"),
                          .targets = {"6"}};
  const Observations read = Value(ReadForFit(source, {}, {}));
  EXPECT_THAT(read.notes.warnings, ElementsAre(HasSubstr("only numbers, but was read as names")));
  EXPECT_THAT(Value(ReadForFit(source, {}, {.header = true})).notes.warnings, IsEmpty());
  EXPECT_EQ(Value(ReadForFit(source, {}, {.header = false})).data.x().rows(), 3);
  EXPECT_THAT(Value(ReadForPrediction({source.x_path}, ModelOf(read), {})).notes.warnings,
              IsEmpty());
}

TEST(Headings, AHeaderThatLacksANameDoesNotShiftTheColumns) {
  EXPECT_THAT(Error(ReadOne("a,b,y\n1,2,5,p\n1,3,6,q\n3,1,7,p\n")),
              HasSubstr("line 1 has 3 fields, but line 4 has 4"));
}

TEST(Headings, AFirstRowThatCouldBeEitherNeedsTheFlag) {
  const std::string x = "5.1,2.4x,0.3\n1,2,3\n4,5,6\n";
  EXPECT_THAT(Error(ReadTwo(x, "p\nq\np\n")), HasSubstr("--header or --no-header"));
  EXPECT_THAT(Error(ReadTwo(x, "p\nq\np\n", {.header = false})),
              HasSubstr("line 1, column 2: \"2.4x\" is not a number"));
  EXPECT_EQ(Value(ReadTwo(x, "0.5\n1.5\n", {.header = true})).data.x().rows(), 2);
}

TEST(Headings, ALoneFirstLabelIsNotLostInSilence) {
  EXPECT_THAT(Error(ReadTwo("a\n1\n2\n3\n", "r\np\np\n")), HasSubstr("--no-header"));
  EXPECT_THAT(Value(ReadTwo("a\n1\n2\n3\n", "r\np\np\n", {.header = false})).data.labels(),
              ElementsAre("r", "p", "p"));
}

TEST(Headings, RepeatedOrAmbiguousNamesAreRefused) {
  EXPECT_THAT(Error(ReadOne("a,y,a\n1,p,2\n3,q,4\n")),
              HasSubstr("columns 1 and 3 are both named \"a\""));
  const std::string path = Write("Ab,aB,c\n1,2,3\n4,5,6\n");
  EXPECT_THAT(Error(ReadForFit({.x_path = path, .targets = {"ab"}}, {}, {})),
              HasSubstr("could be column"));
  EXPECT_THAT(Error(ReadOne("a,b\n1,2\n")),
              HasSubstr("no such column; its columns are \"a\", \"b\""));
}

TEST(Headings, GenesInRowsAreTransposed) {
  for (const char* text : {"gene,s1,s2,s3\ny,p,q,p\na,1.5,3.5,5.5\nb,2,4,7\n",
                           "s1\ts2\ts3\ny\tp\tq\tp\na\t1.5\t3.5\t5.5\nb\t2\t4\t7\n",
                           "a,1.5,3.5,5.5\nb,2,4,7\ny,p,q,p\n"}) {
    SCOPED_TRACE(text);
    const Observations read = Value(ReadOne(text, {.transpose = true}));
    EXPECT_EQ(RowsOf(read.data.x()), kX);
    EXPECT_THAT(read.data.feature_names(), ElementsAre("a", "b"));
    EXPECT_THAT(read.data.labels(), ElementsAre("p", "q", "p"));
  }
  EXPECT_THAT(Error(ReadOne(",s1,s2,s3\ny,p,q,p\na,1,2x,3.5\n", {.transpose = true})),
              HasSubstr("line 3 (\"a\"), column \"s2\": \"2x\" is not a number"));
}

TEST(TwoFiles, ResponsesAreTransposedOnlyIfTheyNeedIt) {
  const std::string x = ",s1,s2,s3\na,1.5,3.5,5.5\na,2,4,7\n";
  for (const char* y : {"id,y\ns3,r\ns1,p\ns2,q\n", ",s3,s1,s2\ny,r,p,q\n"}) {
    SCOPED_TRACE(y);
    const Observations read = Value(ReadTwo(x, y, {.transpose = true}));
    EXPECT_EQ(RowsOf(read.data.x()), kX);
    EXPECT_THAT(read.data.feature_names(), ElementsAre("a", "a.1"));
    EXPECT_THAT(read.data.labels(), ElementsAre("p", "q", "r"));
  }
}

TEST(TwoFiles, RowsAreMatchedByName) {
  const std::string x = ",a\ns1,1\ns2,2\ns3,3\n";
  EXPECT_THAT(Value(ReadTwo(x, "\"y\"\n\"s2\" \"q\"\n\"s3\" \"r\"\n\"s1\" \"p\"\n")).data.labels(),
              ElementsAre("p", "q", "r"));
  EXPECT_THAT(Value(ReadTwo(",a\n2,1\n0,2\n1,3\n", ",y\n0,p\n1,q\n2,r\n")).data.labels(),
              ElementsAre("r", "p", "q"));

  const std::string other = ",y\ns3,r\ns4,q\ns1,p\n";
  EXPECT_THAT(Error(ReadTwo(x, other)), AllOf(HasSubstr("\"s2\""), HasSubstr("--drop-incomplete")));
  const Observations read = Value(ReadTwo(x, other, {.drop_incomplete = true}));
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{1}, {3}}));
  EXPECT_THAT(read.data.labels(), ElementsAre("p", "r"));
  EXPECT_THAT(Error(ReadTwo(x, ",y\ns1,p\ns1,q\ns2,p\n")), HasSubstr("several rows named \"s1\""));
}

TEST(TwoFiles, TheNamesOfRowsAreFoundAnywhereInASheetOfSamples) {
  const std::string x = ",a\ns1,1\ns2,2\ns3,3\n";
  for (const char* y : {"y,barcode\nq,s2\np,s3\np,s1\n", "p,s3\nq,s2\np,s1\n",
                        "Samples,\n,\nwho,y\ns2,q\ns3,p\ns1,p\n"}) {
    SCOPED_TRACE(y);
    const Observations read = Value(ReadTwo(x, y));
    EXPECT_THAT(read.data.labels(), ElementsAre("p", "q", "p"));
    EXPECT_THAT(read.notes.accounts, ElementsAre(testing::_, HasSubstr("matched by name")));
  }
  EXPECT_THAT(Value(ReadTwo("id,a\n7,1\n5,2\n9,3\n", "y,id\nq,5\np,9\np,7\n")).data.labels(),
              ElementsAre("p", "q", "p"));
  EXPECT_EQ(RowsOf(Value(ReadTwo(",a\n1,1\n2,2\n3,3\n", "u,v\n3,.5\n1,1\n2,2\n")).data.y()),
            (Rows{{3, 0.5}, {1, 1}, {2, 2}}));
}

TEST(TwoFiles, RowsThatAreOnlyCountedGoByPosition) {
  const Observations read = Value(ReadTwo(",a\n0,1\n1,2\n2,3\n", ",y\n1,p\n2,q\n3,r\n"));
  EXPECT_THAT(read.data.labels(), ElementsAre("p", "q", "r"));
  EXPECT_THAT(read.notes.warnings, ElementsAre(HasSubstr("by position")));
  EXPECT_THAT(Error(ReadTwo("a,b\n1,2\n3,4\n5,6\n7,8\n", "y\np\nq\n")),
              AllOf(HasSubstr("has 4 rows"), HasSubstr("has 2"), HasSubstr("--transpose")));
}

}  // namespace
}  // namespace grouppath::tables
