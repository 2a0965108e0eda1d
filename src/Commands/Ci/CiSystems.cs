using System.Globalization;
using System.Text.RegularExpressions;

namespace Logherd.Commands.Ci;

/// <summary>
/// Reads the variables of each CI system. A pull request counts as its newest commit, not as the merge that was built
/// from it, since that is the revision which people know. A fork's branch gets a prefix, so that its <c>main</c> is
/// not taken for ours.
/// </summary>
internal sealed partial class CiSystems(CommandEnvironment environment)
{
    private const string BranchPrefix = "refs/heads/";

    public static BuildFacts? Read(CommandEnvironment environment)
    {
        var systems = new CiSystems(environment);
        return systems.GitHub() ?? systems.GitLab() ?? systems.Buildkite() ?? systems.Azure() ?? systems.Jenkins();
    }

    /// <summary>Null for anything but a pull request's number, such as Buildkite's "false".</summary>
    public static long? NumberIn(string? text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number > 0
            ? number
            : null;

    private BuildFacts? GitHub()
    {
        if (First("GITHUB_ACTIONS") is null)
        {
            return null;
        }

        var repository = First("GITHUB_REPOSITORY");
        var (server, run) = (First("GITHUB_SERVER_URL"), First("GITHUB_RUN_ID"));
        var facts = new BuildFacts
        {
            System = "github-actions",
            Repository = repository,
            Revision = First("GITHUB_SHA"),
            Branch = First("GITHUB_HEAD_REF", "GITHUB_REF_NAME") ?? WithoutPrefix(First("GITHUB_REF"), BranchPrefix),
            Base = First("GITHUB_BASE_REF"),
            PullRequest = First("GITHUB_REF")?.Split('/') is ["refs", "pull", var pull, _] ? NumberIn(pull) : null,
            Author = First("GITHUB_ACTOR"),
            JobName = First("GITHUB_JOB"),
            Platform = Joined("RUNNER_OS", "RUNNER_ARCH")?.ToLowerInvariant(),
            Run = Joined("GITHUB_RUN_ID", "GITHUB_RUN_ATTEMPT"),
            Runner = First("RUNNER_NAME"),
            BuildUrl = server is null || run is null ? null : $"{server}/{repository}/actions/runs/{run}",
        };
        return First("GITHUB_EVENT_PATH") is { } path && File.Exists(path) ? WithGitHubEvent(facts, path) : facts;
    }

    private static BuildFacts WithGitHubEvent(BuildFacts facts, string path)
    {
        try
        {
            var trigger = JsonInput.Parse(File.ReadAllBytes(path), "It");
            var pull = trigger["pull_request"];
            var isFork = pull["head"]["repo"]["full_name"].Text() != pull["base"]["repo"]["full_name"].Text();
            return facts with
            {
                Revision = pull["head"]["sha"].Text() ?? facts.Revision,
                Branch = pull["head"][isFork ? "label" : "ref"].Text() ?? facts.Branch,
                Base = pull["base"]["sha"].Text() ?? trigger["merge_group"]["base_sha"].Text() ?? facts.Base,
                PullRequest = pull["number"].Integer() ?? facts.PullRequest,
            };
        }
        catch (Exception fault) when (fault is ProblemException or IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"Cannot use GITHUB_EVENT_PATH ({path}): {fault.Message}");
        }
    }

    private BuildFacts? GitLab()
    {
        if (First("GITLAB_CI") is null)
        {
            return null;
        }

        var source = First("CI_MERGE_REQUEST_SOURCE_PROJECT_PATH");
        var branch = First("CI_MERGE_REQUEST_SOURCE_BRANCH_NAME", "CI_COMMIT_BRANCH", "CI_COMMIT_REF_NAME");
        var hasTime = DateTimeOffset.TryParse(First("CI_COMMIT_TIMESTAMP"), CultureInfo.InvariantCulture, out var time);
        return new BuildFacts
        {
            System = "gitlab-ci",
            Repository = First("CI_MERGE_REQUEST_PROJECT_PATH", "CI_PROJECT_PATH", "CI_PROJECT_NAME"),
            Revision = First("CI_MERGE_REQUEST_SOURCE_BRANCH_SHA", "CI_COMMIT_SHA"),
            Branch = OfFork(source == First("CI_MERGE_REQUEST_PROJECT_PATH") ? null : source, branch),
            Base = First(
                "CI_MERGE_REQUEST_TARGET_BRANCH_SHA",
                "CI_MERGE_REQUEST_DIFF_BASE_SHA",
                "CI_MERGE_REQUEST_TARGET_BRANCH_NAME"),
            PullRequest = NumberIn(First("CI_MERGE_REQUEST_IID", "CI_EXTERNAL_PULL_REQUEST_IID")),
            Author = First("GITLAB_USER_LOGIN", "CI_COMMIT_AUTHOR"),
            CommittedAt = hasTime ? time : null,
            JobName = First("CI_JOB_NAME") is { } name ? ShardSuffix().Replace(name, "") : null,
            Run = Joined("CI_JOB_ID", "CI_NODE_INDEX"),
            BuildUrl = First("CI_JOB_URL"),
        };
    }

    private BuildFacts? Buildkite() => First("BUILDKITE") is null ? null : new BuildFacts
    {
        System = "buildkite",
        Repository = First("BUILDKITE_REPO", "BUILDKITE_PIPELINE_SLUG"),

        // A build that was started by hand may not have been resolved to a commit.
        Revision = First("BUILDKITE_COMMIT") is not "HEAD" and var commit ? commit : null,
        Branch = First("BUILDKITE_BRANCH"),
        Base = First("BUILDKITE_PULL_REQUEST_BASE_BRANCH"),
        PullRequest = NumberIn(First("BUILDKITE_PULL_REQUEST")),
        Author = First("BUILDKITE_BUILD_AUTHOR", "BUILDKITE_BUILD_CREATOR"),
        JobName = First("BUILDKITE_STEP_KEY", "BUILDKITE_LABEL", "BUILDKITE_PIPELINE_SLUG"),
        Run = Joined("BUILDKITE_JOB_ID", "BUILDKITE_PARALLEL_JOB"),
        BuildUrl = First("BUILDKITE_BUILD_URL"),
    };

    private BuildFacts? Azure()
    {
        if (First("TF_BUILD") is null)
        {
            return null;
        }

        var branch = WithoutPrefix(First("SYSTEM_PULLREQUEST_SOURCEBRANCH", "BUILD_SOURCEBRANCH"), BranchPrefix);
        var (server, build) = (First("SYSTEM_COLLECTIONURI"), First("BUILD_BUILDID"));
        var project = Uri.EscapeDataString(First("SYSTEM_TEAMPROJECT") ?? "");
        return new BuildFacts
        {
            System = "azure-pipelines",
            Repository = First("BUILD_REPOSITORY_NAME"),
            Revision = First("SYSTEM_PULLREQUEST_SOURCECOMMITID", "BUILD_SOURCEVERSION"),
            Branch = OfFork(First("SYSTEM_PULLREQUEST_ISFORK") is "True" or "true" ? "fork" : null, branch),
            Base = WithoutPrefix(First("SYSTEM_PULLREQUEST_TARGETBRANCH"), BranchPrefix),
            PullRequest = NumberIn(First("SYSTEM_PULLREQUEST_PULLREQUESTNUMBER", "SYSTEM_PULLREQUEST_PULLREQUESTID")),
            Author = First("BUILD_REQUESTEDFOR"),
            JobName = First("SYSTEM_JOBDISPLAYNAME", "AGENT_JOBNAME", "BUILD_DEFINITIONNAME"),
            Platform = Joined("AGENT_OS", "AGENT_OSARCHITECTURE")?.ToLowerInvariant(),
            Run = Joined("BUILD_BUILDID", "SYSTEM_JOBID", "SYSTEM_JOBATTEMPT"),
            BuildUrl = server is null || build is null
                ? null
                : $"{server.TrimEnd('/')}/{project}/_build/results?buildId={build}",
        };
    }

    private BuildFacts? Jenkins()
    {
        if (First("JENKINS_URL", "JENKINS_HOME") is null)
        {
            return null;
        }

        // A multibranch job's name ends in its branch, which would make it another job on each.
        var name = First("JOB_NAME");
        var end = First("BRANCH_NAME") is null ? -1 : name?.LastIndexOf('/') ?? -1;
        var remoteBranch = WithoutPrefix(WithoutPrefix(First("GIT_BRANCH"), "refs/remotes/"), "origin/");
        return new BuildFacts
        {
            System = "jenkins",
            Repository = First("GIT_URL"),
            Revision = First("GIT_COMMIT"),
            Branch = OfFork(
                First("CHANGE_FORK"),
                First("CHANGE_BRANCH", "BRANCH_NAME", "GIT_LOCAL_BRANCH") ?? remoteBranch),
            Base = First("CHANGE_TARGET"),
            PullRequest = NumberIn(First("CHANGE_ID")),
            Author = First("CHANGE_AUTHOR"),
            JobName = end > 0 ? name![..end] : name,
            Run = Joined("JOB_NAME", "BUILD_NUMBER", "STAGE_NAME"),
            BuildUrl = First("BUILD_URL"),
        };
    }

    private string? First(params string[] names) =>
        names.Select(environment.Variable).FirstOrDefault(value => value is not null);

    private string? Joined(params string[] names) =>
        string.Join('-', names.Select(environment.Variable).OfType<string>()) is { Length: > 0 } joined
            ? joined
            : null;

    private static string? OfFork(string? fork, string? branch) =>
        fork is null || branch is null ? branch : $"{fork}:{branch}";

    private static string? WithoutPrefix(string? text, string prefix) =>
        text is not null && text.StartsWith(prefix, StringComparison.Ordinal) ? text[prefix.Length..] : text;

    /// <summary>GitLab calls the shards of "rspec" "rspec 1/3" and so on.</summary>
    [GeneratedRegex(@" \d+/\d+$")]
    private static partial Regex ShardSuffix();
}
