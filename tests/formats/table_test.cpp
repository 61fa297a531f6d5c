#include "subfield/formats/field/codecs.h"
#include "support/checks.h"

namespace subfield {
namespace {

std::vector<std::vector<double>> constraints_in(const std::string& text) {
  std::vector<std::vector<double>> rows;
  for (const auto& [constraint, position] : parse_constraints("c.csv", text).rows) {
    rows.push_back({1.0 * constraint.face});
    if (position) rows.back().assign(position->begin(), position->end());
    rows.back().insert(rows.back().end(), constraint.direction.begin(), constraint.direction.end());
    if (constraint.weight) rows.back().push_back(*constraint.weight);
  }
  return rows;
}

std::string refusal_of(const std::string& text) {
  return error_of([&] { return parse_constraints("c.csv", text); });
}

TEST(Table, IsReadAsSpreadsheetsSaveIt) {
  const std::vector<std::vector<double>> expected{{3, 1.5, -0.25, 0}, {7, 0, 1, 2, 0.5}};
  for (const std::string text :
       {"3 1.5 -0.25 0\n7 0 1 2 0.5", "3,1.5,-0.25,0,\r\n7, 0, 1, 2, 0.5\r\n", "3;1,5;-0,25;0\n7;0;1;2;0,5\n",
        "3\t1,5\t-0,25\t0\t\n7\t0\t1\t2\t0,5\n", "3\t1.5\t-0.25\t0\n7\t\t0\t1 2\t0.5 # aligned by hand\n",
        "\"3\",\"1,5\",\"-0,25\",\"0\"\n\"7\",\"0\",\"1\",\"2\",\"0,5\"\n",
        "sep=;\nStrokes for part 12;;;\n;;;\nFace;dx;dy;dz;w\n3;1.5;-0.25;0\n;;;\n7;0;1;2;0.5\n;;;\n",
        ",face,x,y,z,weight\n0,3,1.5,-0.25,0,\n1,7,0,1,2,0.5\n", ",,3,1.5,\u22120.25,0\n,,7,0,1,2,0.5\n",
        "face,x,y,z,weight,note\n3,1.5,-0.25,0,,\"on top, left\"\n7,0,1,2,0.5,row 2 of 2\n",
        "weight,x,y,z,face\n,1.5,-0.25,0,3\n0.5,0,1,2,7\n"})
    EXPECT_EQ(constraints_in(text), expected) << text;
}

TEST(Table, TheHeaderSaysWhichColumnsAreRead) {
  const std::vector<std::vector<double>> expected{{3, 1, 0, 0.5}, {140, 0.5, 2, 0}};
  for (const std::string text :
       {",face,x,y,z\n0,3,1,0,0.5\n7,140,0.5,2,0\n", "id,face,x,y,z\n12,3,1,0,0.5\n9,140,0.5,2,0\n",
        "\"face\" \"x\" \"y\" \"z\"\n\"4\" 3 1 0 0.5\n\"2\" 140 0.5 2 0\n",
        "\"\",\"face\",\"x\",\"y\",\"z\"\n\"1\",3,1,0,0.5\n\"5\",140,0.5,2,0\n",
        ",Unnamed: 0,face,dx,dy,dz\n0,4,3,1,0,0.5\n1,9,140,0.5,2,0\n",
        "stroke z y x Face\n8 0.5 0 1 3\n8 0 2 0.5 140\n", "face,area,x,y,z,id\n3,9.5,1,0,0.5,1\n140,9.5,0.5,2,0,2\n",
        "id,x,y,z\n3,1,0,0.5\n140,0.5,2,0\n", "no,tri,vx,vy,vz\n1,3,1,0,0.5\n2,140,0.5,2,0\n"})
    EXPECT_EQ(constraints_in(text), expected) << text;
  EXPECT_EQ(constraints_in("id,x,y,z,dx,dy,dz\n0,7,8,9,1,0,0.5\n"),
            (std::vector<std::vector<double>>{{7, 8, 9, 1, 0, 0.5}}));
  EXPECT_EQ(constraints_in("face x y z\n3 0.5 0 1 2\n"), (std::vector<std::vector<double>>{{3, 0.5, 0, 1, 2}}));
  EXPECT_EQ(parse_singularity_list("s", "vertex numerator\n1 5 -1\n3 8 1\n").rows,
            (std::vector<Singularity>{{5, -1}, {8, 1}}));
  EXPECT_EQ(parse_features("f", "id,vertex\n0,5\n1,8\n").rows, (std::vector<VertexPair>{{5, -1}, {8, -1}}));
  EXPECT_EQ(parse_values("v", "vertex,size\n0,0.5\n1,2\n"), (std::vector{0.5, 2.0}));
}

TEST(Table, SaysWhereItsColumnsAreAmbiguous) {
  for (const std::string text :
       {"face x y z\n1 3 1 0 0.5\n2 140 0 1 0\n", "face,x,y,z,score\n3,1,0,0.5,2\n", "X,face,x,y,z\n1,3,1,0,0.5\n",
        "dx,dy,dz,face\n1,0,0.5,3\n", "id,a,b,c,d\n7,3,1,0,0.5\n", "id,vx,vy,vz,trust\n0,1,0,0,0.5\n"})
    EXPECT_THAT(refusal_of(text), HasSubstr("c.csv:1: it is ambiguous wh")) << text;
  // The order of the rows is all that tells their vertices.
  EXPECT_THAT(error_of([] { return parse_values("v", ",size\n1,0.5\n0,2.5\n"); }), HasSubstr("v:2: "));
}

TEST(Table, EveryListTakesThoseForms) {
  EXPECT_EQ(parse_singularity_list("s", "vertex,numerator\n5,-1\n8,1\n").rows,
            (std::vector<Singularity>{{5, -1}, {8, 1}}));
  EXPECT_EQ(parse_features("f", "from;to\n1;2\n3;\n").rows, (std::vector<VertexPair>{{1, 2}, {3, -1}}));
  EXPECT_EQ(parse_values("v", "Density\n\"0,5\"\n\n\"2\"\n"), (std::vector{0.5, 2.0}));
  EXPECT_EQ(constraints_in("0,0,1,1,0,0\n"), (std::vector<std::vector<double>>{{0, 0, 1, 1, 0, 0}}));
}

TEST(Table, SaysWhereADecimalCommaIsAmbiguous) {
  for (const std::string text :
       {"3,1,5,0,25,0,5\n", "3,1,05,0,0\n", "face,x,y,z\n3,1,5,0,0\n", "3;1,5;0.25;0\n", "3,\"1,250\",0,0\n"})
    EXPECT_THAT(refusal_of(text), testing::ContainsRegex("c.csv:[12]: it is ambiguous whether.* decimal comma"))
        << text;
  EXPECT_THAT(error_of([] { return parse_values("v", "1\n0,5\n"); }), HasSubstr("v:2: it is ambiguous"));
  EXPECT_THAT(parse_constraints("c.csv", "3,1,0,0,2\n").notes, testing::ElementsAre(HasSubstr("decimal comma")));
}

TEST(Table, NeverPassesOverARowOfData) {
  EXPECT_THAT(refusal_of("face,x,y,z\n\n3,1.5,,0\n"), HasSubstr("c.csv:3: expected a number, but cell 3 is empty"));
  EXPECT_THAT(refusal_of("l2 1 0 0\n3 1 0 0\n"), HasSubstr("c.csv:1: expected a face number"));
  EXPECT_THAT(refusal_of("3,1,0,0\n#N/A,1,0,0\n"), HasSubstr("c.csv:2: expected a number, but found \"#N/A\""));
  EXPECT_THAT(refusal_of("3 1 0 0\ntotal\n"), HasSubstr("c.csv:2: "));
  EXPECT_THAT(refusal_of("no numbers here\n"), HasSubstr("found only words"));
}

}  // namespace
}  // namespace subfield
