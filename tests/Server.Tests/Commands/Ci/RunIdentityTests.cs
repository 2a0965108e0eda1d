using Logherd.Commands.Ci;

namespace Logherd.Server.Tests;

public sealed class RunIdentityTests
{
    /// <param name="expected">Job, workflow, run, attempt, config and shard.</param>
    /// <param name="variables">What the system sets.</param>
    [Theory]
    [InlineData(
        "unit|.github/workflows/ci.yml|41|2||",
        "GITHUB_ACTIONS=true", "GITHUB_JOB=unit", "GITHUB_RUN_ID=41", "GITHUB_RUN_ATTEMPT=2",
        "GITHUB_WORKFLOW_REF=team/shop/.github/workflows/ci.yml@refs/heads/fix/a@b")]
    [InlineData(
        "unit|.gitlab-ci.yml:push|41|2||2/3",
        "GITLAB_CI=true", "CI_JOB_NAME=unit 2/3", "CI_CONFIG_PATH=.gitlab-ci.yml", "CI_PIPELINE_SOURCE=push",
        "CI_PIPELINE_ID=41", "CI_JOB_ID=900", "CI_JOB_RETRY_COUNT=1", "CI_NODE_INDEX=2", "CI_NODE_TOTAL=3")]
    [InlineData(
        "unit: [3.12, pg]||41|900|3.12, pg|",
        "GITLAB_CI=true", "CI_JOB_NAME=unit: [3.12, pg]", "CI_PIPELINE_ID=41", "CI_JOB_ID=900", "CI_NODE_INDEX=2",
        "CI_NODE_TOTAL=4")]
    [InlineData(
        "Unit|shop|41|1||1/3",
        "BUILDKITE=true", "BUILDKITE_LABEL=Unit 1/3", "BUILDKITE_PIPELINE_SLUG=shop", "BUILDKITE_BUILD_ID=0a1b",
        "BUILDKITE_BUILD_NUMBER=41", "BUILDKITE_RETRY_COUNT=0", "BUILDKITE_PARALLEL_JOB=0",
        "BUILDKITE_PARALLEL_JOB_COUNT=3")]
    [InlineData(
        "unit||0a1b|||",
        "CIRCLECI=true", "CIRCLE_JOB=unit", "CIRCLE_WORKFLOW_ID=0a1b", "CIRCLE_NODE_INDEX=0", "CIRCLE_NODE_TOTAL=1")]
    [InlineData(
        "Unit linux|3|41|2|linux|",
        "TF_BUILD=True", "SYSTEM_JOBDISPLAYNAME=Unit linux", "SYSTEM_DEFINITIONID=3", "BUILD_BUILDID=41",
        "SYSTEM_JOBATTEMPT=2", "SYSTEM_JOBNAME=linux", "SYSTEM_JOBPOSITIONINPHASE=1", "SYSTEM_TOTALJOBSINPHASE=2")]
    [InlineData(
        "team/shop|team/shop|41|||",
        "JENKINS_HOME=/jenkins", "JOB_NAME=team/shop/PR-7", "BRANCH_NAME=PR-7", "BUILD_NUMBER=41")]
    public void EachSystemSaysWhichRunThisIs(string expected, params string[] variables)
    {
        var facts = Find(variables);

        Assert.Equal(
            expected, $"{facts.JobName}|{facts.Workflow}|{facts.Run}|{facts.Attempt}|{facts.Config}|{facts.Shard}");
    }

    [Theory]
    [InlineData("GITHUB_ACTIONS=true", "GITHUB_REF=refs/tags/main", "GITHUB_REF_NAME=main")]
    [InlineData("GITHUB_ACTIONS=true", "GITHUB_REF_TYPE=tag", "GITHUB_REF_NAME=main")]
    [InlineData("GITLAB_CI=true", "CI_COMMIT_TAG=main", "CI_COMMIT_REF_NAME=main")]
    [InlineData("BUILDKITE=true", "BUILDKITE_TAG=main", "BUILDKITE_BRANCH=main")]
    [InlineData("CIRCLECI=true", "CIRCLE_TAG=main")]
    [InlineData("TF_BUILD=True", "BUILD_SOURCEBRANCH=refs/tags/main")]
    [InlineData("JENKINS_HOME=/jenkins", "TAG_NAME=main", "BRANCH_NAME=main")]
    public void ATagIsNoBranch(params string[] variables) => Assert.Equal("refs/tags/main", Find(variables).Branch);

    [Theory]
    [InlineData(
        "12:main",
        "GITLAB_CI=true", "CI_MERGE_REQUEST_SOURCE_BRANCH_NAME=main", "CI_MERGE_REQUEST_SOURCE_PROJECT_ID=12",
        "CI_MERGE_REQUEST_PROJECT_ID=3")]
    [InlineData(
        "guest:main",
        "BUILDKITE=true", "BUILDKITE_BRANCH=main", "BUILDKITE_REPO=git@git.invalid:team/shop.git",
        "BUILDKITE_PULL_REQUEST_REPO=https://git.invalid/guest/shop.git")]
    [InlineData(
        "guest:main",
        "BUILDKITE=true", "BUILDKITE_BRANCH=guest:main", "BUILDKITE_REPO=git@git.invalid:team/shop.git",
        "BUILDKITE_PULL_REQUEST_REPO=https://git.invalid/guest/shop.git")]
    [InlineData(
        "topic",
        "BUILDKITE=true", "BUILDKITE_BRANCH=topic", "BUILDKITE_REPO=git@git.invalid:team/shop.git",
        "BUILDKITE_PULL_REQUEST_REPO=https://git.invalid/team/shop")]
    [InlineData(
        "guest:pull/7", "CIRCLECI=true", "CIRCLE_BRANCH=pull/7", "CIRCLE_PR_NUMBER=7", "CIRCLE_PR_USERNAME=guest")]
    [InlineData("fork:main", "TF_BUILD=True", "SYSTEM_PULLREQUEST_SOURCEBRANCH=main", "SYSTEM_PULLREQUEST_ISFORK=True")]
    [InlineData("guest:main", "JENKINS_HOME=/jenkins", "CHANGE_BRANCH=main", "CHANGE_FORK=guest")]
    public void OnlyAForksBranchHasAPrefix(string expected, params string[] variables) =>
        Assert.Equal(expected, Find(variables).Branch);

    [Theory]
    [InlineData("merge", "GITLAB_CI=true", "CI_COMMIT_SHA=merge", "CI_MERGE_REQUEST_SOURCE_BRANCH_SHA=c1")]
    [InlineData(null, "GITLAB_CI=true", "CI_COMMIT_SHA=c1")]
    [InlineData("merge", "TF_BUILD=True", "BUILD_SOURCEVERSION=merge", "SYSTEM_PULLREQUEST_SOURCECOMMITID=c1")]
    public void WithoutACheckoutTheSystemSaysWhatIsTested(string? expected, params string[] variables) =>
        Assert.Equal(expected, Find(variables).Tested);

    private static BuildFacts Find(string[] variables)
    {
        using var workspace = new Workspace();
        workspace.Set(variables);
        return BuildFacts.Find(workspace.CommandEnvironment);
    }
}
