using Logherd.Commands.Ci;

namespace Logherd.Server.Tests;

public sealed class CiSystemTests
{
    /// <param name="expected">Project, revision, branch, base and job.</param>
    /// <param name="variables">What the system sets.</param>
    [Theory]
    [InlineData(
        "shop|c1|fix/a||test",
        "GITHUB_ACTIONS=true", "GITHUB_REPOSITORY=team/shop", "GITHUB_SHA=c1", "GITHUB_REF_NAME=fix/a",
        "GITHUB_HEAD_REF=", "GITHUB_BASE_REF=", "GITHUB_JOB=test")]
    [InlineData(
        "shop|c1|fix/a|b0|rspec",
        "GITLAB_CI=true", "CI_PROJECT_PATH=team/shop", "CI_COMMIT_SHA=c1", "CI_MERGE_REQUEST_SOURCE_BRANCH_SHA=",
        "CI_MERGE_REQUEST_SOURCE_BRANCH_NAME=fix/a", "CI_MERGE_REQUEST_DIFF_BASE_SHA=b0", "CI_JOB_NAME=rspec 2/10")]
    [InlineData(
        "shop|c1|guest/copy:main|b1|rspec",
        "GITLAB_CI=true", "CI_MERGE_REQUEST_PROJECT_PATH=team/shop", "CI_MERGE_REQUEST_SOURCE_PROJECT_PATH=guest/copy",
        "CI_COMMIT_SHA=merge", "CI_MERGE_REQUEST_SOURCE_BRANCH_SHA=c1", "CI_MERGE_REQUEST_SOURCE_BRANCH_NAME=main",
        "CI_MERGE_REQUEST_TARGET_BRANCH_SHA=b1", "CI_JOB_NAME=rspec")]
    [InlineData(
        "shop|c1|release/2||team/nightly",
        "JENKINS_URL=http://ci.invalid/", "GIT_URL=https://git.invalid/team/shop.git", "GIT_COMMIT=c1",
        "GIT_BRANCH=origin/release/2", "JOB_NAME=team/nightly")]
    [InlineData(
        "shop|c1|fix/a|main|team/shop",
        "JENKINS_URL=http://ci.invalid/", "GIT_URL=git@git.invalid:shop.git", "GIT_COMMIT=c1", "BRANCH_NAME=PR-7",
        "CHANGE_BRANCH=fix/a", "CHANGE_TARGET=main", "JOB_NAME=team/shop/PR-7")]
    [InlineData(
        "shop||fix/a|main|Unit tests",
        "BUILDKITE=true", "BUILDKITE_PIPELINE_SLUG=shop", "BUILDKITE_COMMIT=HEAD", "BUILDKITE_BRANCH=fix/a",
        "BUILDKITE_PULL_REQUEST_BASE_BRANCH=main", "BUILDKITE_LABEL=Unit tests")]
    [InlineData(
        "Web-Shop|c1|fix/a|main|Test",
        "TF_BUILD=True", "BUILD_REPOSITORY_NAME=Web Shop", "BUILD_SOURCEVERSION=merge",
        "BUILD_SOURCEBRANCH=refs/pull/7/merge",
        "SYSTEM_PULLREQUEST_SOURCECOMMITID=c1", "SYSTEM_PULLREQUEST_SOURCEBRANCH=refs/heads/fix/a",
        "SYSTEM_PULLREQUEST_TARGETBRANCH=refs/heads/main", "SYSTEM_JOBDISPLAYNAME=Test")]
    [InlineData("||||", "CI=true", "GIT_COMMIT=c1")]
    public void EachSystemsVariablesAreRead(string expected, params string[] variables)
    {
        using var workspace = new Workspace();
        workspace.Set(variables);

        Assert.Equal(expected, Describe(workspace));
    }

    [Theory]
    [InlineData("team/shop", "shop|c1|main|b0|test")]
    [InlineData("guest/shop", "shop|c1|guest:main|b0|test")]
    public void AGitHubPullRequestIsItsHeadAndAForkKeepsItsOwnBranches(string source, string expected)
    {
        using var workspace = new Workspace();
        var label = $"{source.Split('/')[0]}:main";
        var pull = new
        {
            head = new { sha = "c1", @ref = "main", label, repo = new { full_name = source } },
            @base = new { sha = "b0", repo = new { full_name = "team/shop" } },
        };
        var path = workspace.Write("event.json", JsonSerializer.Serialize(new { pull_request = pull }));
        workspace.Set(
            "GITHUB_ACTIONS=true",
            "GITHUB_REPOSITORY=team/shop",
            "GITHUB_SHA=merge",
            "GITHUB_JOB=test",
            $"GITHUB_EVENT_PATH={path}");

        Assert.Equal(expected, Describe(workspace));
    }

    [Theory]
    [InlineData(7L, "GITHUB_ACTIONS=true", "GITHUB_REF=refs/pull/7/merge")]
    [InlineData(null, "GITHUB_ACTIONS=true", "GITHUB_REF=refs/heads/7/merge")]
    [InlineData(7L, "GITLAB_CI=true", "CI_MERGE_REQUEST_ID=9001", "CI_MERGE_REQUEST_IID=7")]
    [InlineData(7L, "BUILDKITE=true", "BUILDKITE_PULL_REQUEST=7")]
    [InlineData(null, "BUILDKITE=true", "BUILDKITE_PULL_REQUEST=false")]
    [InlineData(7L, "TF_BUILD=True", "SYSTEM_PULLREQUEST_PULLREQUESTID=9001", "SYSTEM_PULLREQUEST_PULLREQUESTNUMBER=7")]
    [InlineData(7L, "JENKINS_HOME=/jenkins", "CHANGE_ID=7")]
    public void APullRequestsNumberIsRead(long? expected, params string[] variables)
    {
        using var workspace = new Workspace();
        workspace.Set(variables);

        Assert.Equal(expected, BuildFacts.Find(workspace.CommandEnvironment).PullRequest);
    }

    private static string Describe(Workspace workspace)
    {
        var facts = BuildFacts.Find(workspace.CommandEnvironment);
        return $"{facts.ProjectName}|{facts.Revision}|{facts.Branch}|{facts.Base}|{facts.JobName}";
    }
}
