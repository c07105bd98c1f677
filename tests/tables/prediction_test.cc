#include "tables/prediction_rows.h"
#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

v1::Model Model() { return ModelOf(Value(ReadOne("c,a,y\nred,1,p\nblue,2,q\nred,3,p\n"))); }

absl::StatusOr<PredictionRows> Read(std::string_view text, const v1::Model& model = Model(),
                                    const ReadOptions& options = {}) {
  return ReadForPrediction({Write(text)}, model, WithFlags(options));
}

TEST(Prediction, ColumnsAreMatchedByNameOrElseByPosition) {
  for (const char* text : {"c,a\nred,5\n", "extra, A ,y,C\nNA,5,,Red\n", "red,5\n", "s1,red,5\n"}) {
    EXPECT_EQ(RowsOf(Value(Read(text)).x), (Rows{{0, 1, 5}})) << text;
  }
}

TEST(Prediction, WhatTheModelLacksOrNeedsIsNamed) {
  EXPECT_THAT(Error(Read("c,b\nred,5\n")), HasSubstr("lacks 1 column that the model needs: \"a\""));
  EXPECT_THAT(Error(Read("c,a\nred,5\ngreen,6\n")),
              HasSubstr("line 3, column \"c\": \"green\" was not seen"));
  EXPECT_THAT(Error(Read("c,a\nred,five\n")), HasSubstr("\"five\" is not a number"));
  EXPECT_THAT(Error(Read("1,2,3\n4,5,6\n7,8,9\n")),
              HasSubstr("3 columns and no header, but the model needs 2"));
}

TEST(Prediction, RowsThatAreLeftKeepTheirNumbers) {
  const PredictionRows rows =
      Value(Read("c,a\nred,5\nred,NA\nblue,6\n", Model(), {.drop_incomplete = true}));
  EXPECT_THAT(rows.row_names, ElementsAre("1", "3"));
  EXPECT_THAT(Value(Read("c,a\nred,5\n")).row_names, IsEmpty());
}

TEST(Prediction, AModelWithoutNamesTakesItsOwnLayoutOrItsFeaturesAlone) {
  const v1::Model model =
      ModelOf(Value(ReadForFit({.x_path = Write("1.5,2,3\n4,5,6\n"), .targets = {"1"}}, {}, {})));
  for (const char* text : {"9,7,8\n", "7,8\n", "u,v\n7,8\n"}) {
    EXPECT_EQ(RowsOf(Value(Read(text, model)).x), (Rows{{7, 8}})) << text;
  }
}

TEST(Prediction, OffsetsAreNeededAndExcludedFeaturesAreNot) {
  const v1::Model model = ModelOf(Value(ReadForFit({.x_path = Write("a,b,o,y\n1,2,3,.5\n4,5,6,1\n"),
                                                    .targets = {"y"},
                                                    .offsets = {"o"},
                                                    .exclude = {"a"}},
                                                   {}, {})));
  const PredictionRows rows = Value(Read("o,b\n7,8\n", model));
  EXPECT_EQ(RowsOf(rows.x), (Rows{{0, 8}}));
  EXPECT_EQ(RowsOf(rows.offset.value_or(v1::Matrix())), (Rows{{7}}));
  EXPECT_THAT(Error(Read("a,b\n7,8\n", model)), HasSubstr("--offset"));
}

TEST(Assessment, TargetsAreThoseOfTheModel) {
  const Observations read =
      Value(ReadForAssessment({.x_path = Write("Y,a,c\nQ,5,blue\n")}, Model(), {}));
  EXPECT_EQ(RowsOf(read.data.x()), (Rows{{1, 0, 5}}));
  EXPECT_THAT(read.data.labels(), ElementsAre("q"));
  EXPECT_THAT(Error(ReadForAssessment({.x_path = Write("a,c\n5,blue\n")}, Model(), WithFlags())),
              HasSubstr("--target"));
  EXPECT_THAT(Error(ReadForAssessment({.x_path = Write("y,a,c\nz,5,blue\n")}, Model(), {})),
              HasSubstr("\"z\" is not one of the model's classes"));

  const v1::Model model = ModelOf(Value(ReadTwo("a\n1\n2\n", "u,v\n1,2\n3,4\n")));
  for (const char* y : {"v,u\n8,7\n", "7,8\n", "v,other\n8,7\n"}) {
    const DataSource source{.x_path = Write("a\n1\n"), .y_path = Write(y, "y.csv")};
    EXPECT_EQ(RowsOf(Value(ReadForAssessment(source, model, {})).data.y()), (Rows{{7, 8}})) << y;
  }
}

TEST(Assessment, NoTargetStandsForTwoResponses) {
  const v1::Model model = ModelOf(Value(ReadTwo("x\n1\n2\n", "u,U\n1,2\n3,4\n")));
  for (const char* y : {"u,other\n7,8\n", "other,u\n8,7\n", "U,other\n8,7\n"}) {
    const DataSource source{.x_path = Write("x\n1\n"), .y_path = Write(y, "y.csv")};
    EXPECT_EQ(RowsOf(Value(ReadForAssessment(source, model, {})).data.y()), (Rows{{7, 8}})) << y;
  }
  DataSource source{.x_path = Write("x,u,other\n1,7,8\n")};
  EXPECT_THAT(Error(ReadForAssessment(source, model, {})), HasSubstr("lacks the model's targets"));
  source.targets = {"other", "u"};
  EXPECT_EQ(RowsOf(Value(ReadForAssessment(source, model, {})).data.y()), (Rows{{7, 8}}));
}

TEST(Prediction, NoColumnStandsForTwoFeatures) {
  const v1::Model model = ModelOf(Value(ReadOne("ab,Ab,y\n1,2,p\n3,5,q\n")));
  EXPECT_THAT(Error(Read("AB,other\n1,2\n", model)), HasSubstr("lacks 1 column"));
}

}  // namespace
}  // namespace grouppath::tables
