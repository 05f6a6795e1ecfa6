#include "tests/cli/render_fixture.hpp"

namespace tessera {
namespace {

using testing::HasSubstr;

class Farm : public RenderFixture {
 protected:
  /// Removes the logs in the folder, and counts them.
  int take_logs(const std::filesystem::path& output) const {
    int count = 0;
    for (const std::string& name : files_below(folder_ / output)) {
      if (name.starts_with("tessera-") && name.ends_with(".log"))
        count += std::filesystem::remove(folder_ / output / name);
    }
    return count;
  }

  ProgramResult farm_with(const std::string& sbatch, const Words& words) const {
    return run_program(with_fake("sbatch", "cat >job\n" + sbatch) +
                           Words{"farm", "slide.json", "-o", "out/##.png", "--jobs", "6"} + words,
                       folder_.path());
  }

  const std::string awkward_ = R"(it's "100%j" $HOME `id`)";
};

TEST_F(Farm, ADryRunPrintsACommandThatDoesTheWork) {
  const std::string output = awkward_ + " back\\slash";
  const ProgramResult dry = run_tessera({"farm", "slide.json", "-o", output + "/##.png", "--jobs", "3",
                                         "--dry-run", "--samples", "1", "--", "--comment=a b"},
                                        folder_.path());
  ASSERT_EQ(dry.status, 0) << dry.err;
  EXPECT_THAT(dry.out, testing::ContainsRegex("^sbatch .*--array=1-3 .*'--comment=a b'.*--samples 1"));
  EXPECT_FALSE(exists(output));

  std::filesystem::create_directory(folder_ / output);
  const std::string sbatch =
      "sbatch() { cat >job; for i in 1 2 3; do SLURM_ARRAY_TASK_ID=$i sh job; done; }\n";
  ASSERT_EQ(bash(sbatch + dry.out).status, 0);
  EXPECT_EQ(take_logs(output), 3);
  expect_whole_slide(output);
}

TEST_F(Farm, SaysWhyNothingWasSubmitted) {
  const std::vector<std::array<std::string, 3>> cases{{"other", "##.png", "cannot start sbatch"},
                                                      {"sbatch", "##.png", "invalid partition"},
                                                      {"sbatch", "one.png", "12 frames cannot go"},
                                                      {"sbatch", "clip.webp", "cannot share one video"},
                                                      {"sbatch", "clip.mp4", "cannot share one video"}};
  for (const auto& each : cases) {
    const Words program = with_fake(each[0], "echo invalid partition >&2; exit 1");
    const ProgramResult result =
        run_program(program + Words{"farm", "slide.json", "-o", each[1], "--jobs", "2", "--wait", "--json"},
                    folder_.path());
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr(each[2]));
    EXPECT_THAT(nlohmann::json::parse(result.out)["errors"][0].get<std::string>(), HasSubstr(each[2]));
  }
}

TEST_F(Farm, TakesWebpStills) {
  for (const Words& words : {Words{"-o", "wall.webp"}, Words{"-o", "{view}.webp", "--view", "front,iso"}}) {
    const ProgramResult result =
        run_tessera(Words{"farm", "wall.json", "--jobs", "2", "--dry-run"} + words, folder_.path());
    EXPECT_EQ(result.status, 0) << result.err;
  }
}

TEST_F(Farm, SaysThatTheSceneChangedWhileTheJobWaited) {
  const Words program =
      with_fake("sbatch", "cat >job; echo 7; echo >>slide.json; SLURM_ARRAY_TASK_ID=1 sh job");
  const ProgramResult result = run_program(
      program + Words{"farm", "slide.json", "-o", "out/##.png", "--jobs", "1", "--wait", "--json"},
      folder_.path());
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("the scene changed"));
  EXPECT_EQ(nlohmann::json::parse(result.out)["job"], "7");
}

TEST_F(Farm, AQuietSbatchHasStillSubmitted) {
  const ProgramResult result = farm_with("", {"--json", "--", "--quiet"});
  ASSERT_EQ(result.status, 0) << result.err;
  EXPECT_TRUE(nlohmann::json::parse(result.out).at("job").is_null());

  EXPECT_THAT(farm_with("exit 1", {"--wait", "--", "-Q"}).err, HasSubstr("12 frames did not arrive"));
  EXPECT_THAT(farm_with("echo sbatch: error: no >&2; exit 1", {"--wait", "--", "-Q"}).err,
              HasSubstr("not submitted"));
  EXPECT_THAT(farm_with("", {"--", "--test-only"}).err, HasSubstr("not submitted"));
}

TEST_F(Farm, ABannerIsNotTheJobsNumber) {
  for (const std::string output : {R"(Welcome\n\n3 nodes are down; sorry\n77\n)", R"(\n2026\n77)",
                                   R"(Submitted batch job 77\nGoodbye\n)"}) {
    const ProgramResult result = farm_with("printf '" + output + "'", {});
    EXPECT_EQ(result.status, 0) << result.err;
    EXPECT_EQ(result.out, "77\n");
  }
  const ProgramResult refused = farm_with("echo Welcome; exit 1", {"--wait"});
  EXPECT_THAT(refused.err, HasSubstr("not submitted"));
  EXPECT_EQ(refused.out, "");
}

TEST_F(Farm, AdviceNamesTheJobsCluster) {
  const ProgramResult result = farm_with("echo '77;north'", {"--wait", "--json"});
  EXPECT_THAT(result.err, HasSubstr("`scancel -M north 77`"));
  EXPECT_EQ(nlohmann::json::parse(result.out)["job"], "77");
  EXPECT_EQ(nlohmann::json::parse(result.out)["cluster"], "north");
}

TEST_F(Farm, TooManyJobsNamesMaxArraySize) {
  const std::string refusal = "echo sbatch: error: Invalid job array specification >&2; exit 1";
  EXPECT_THAT(farm_with(refusal, {}).err, testing::ContainsRegex("--jobs asks for 6 .*MaxArraySize"));
  with_fake("scontrol", "echo 'MaxArraySize            = 6'");
  EXPECT_THAT(farm_with(refusal, {}).err, HasSubstr("MaxArraySize is 6. Use --jobs 5 or fewer"));
  with_fake("scontrol", "echo 'MaxArraySize            = 7'");
  EXPECT_THAT(farm_with(refusal, {}).err, testing::Not(HasSubstr("MaxArraySize")));
}

TEST_F(Farm, OnRealSlurmAQuietJobCountsAndTheArrayLimitIsNamed) {
  const std::string private_slurm = TESSERA_SOURCE_DIR "/tests/support/private-slurm";
  const ProgramResult check = run_program({private_slurm, "--check"});
  TESSERA_NEEDS(check.status == 0, check.err);

  // slurm.conf(5) gives 1001 as the default.
  const std::string script = R"(
    "$0" farm slide.json --set /animation/frames=2000 -o 'long/####.png' --jobs 1001
    "$0" farm slide.json -o 'out/##.png' --jobs 1 --wait -- --quiet)";
  const ProgramResult result =
      run_program({private_slurm, "bash", "-c", script, tessera_program()}, folder_.path());
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_THAT(result.err, HasSubstr("MaxArraySize is 1001. Use --jobs 1000 or fewer"));
  EXPECT_EQ(take_logs("out"), 1);
  expect_whole_slide("out");
}

TEST_F(Farm, OnRealSlurmAKilledTasksFramesAreNamedAndThenRenderedAlone) {
  const std::string private_slurm = TESSERA_SOURCE_DIR "/tests/support/private-slurm";
  const ProgramResult check = run_program({private_slurm, "--check"});
  TESSERA_NEEDS(check.status == 0, check.err);

  // Task 2 of 2 has the odd frames, and gets stuck at frame 7.
  block(awkward_ + "/07.png");
  const std::string script = R"(
    farm() { "$0" farm slide.json -o "$1/##.png" --jobs 2 --wait --json; }
    farm "$1" >first.json 2>first.err &
    until [[ -e $1/05.png ]]; do kill -0 $! || exit; sleep 0.1; done
    scancel --batch --signal=KILL 1_2
    wait $!
    echo $? >first.status
    rm "$1/07.png"
    farm "$1" >second.json && farm "$1" >third.json)";
  const ProgramResult result =
      run_program({private_slurm, "bash", "-c", script, tessera_program(), awkward_}, folder_.path());
  ASSERT_EQ(result.status, 0) << result.err << file_text(folder_ / "first.err");

  EXPECT_EQ(file_text(folder_ / "first.status"), "2\n");
  EXPECT_THAT(file_text(folder_ / "first.err"), HasSubstr("3 frames did not arrive: 7-11x2"));
  EXPECT_EQ(nlohmann::json::parse(file_text(folder_ / "second.json"))["skipped"], 9);
  EXPECT_FALSE(nlohmann::json::parse(file_text(folder_ / "third.json")).contains("job"));
  EXPECT_EQ(take_logs(awkward_), 4);
  expect_whole_slide(awkward_);
}

}  // namespace
}  // namespace tessera
