using System.Text.RegularExpressions;
using static Logherd.Commands.Ci.CiVariables;

namespace Logherd.Commands.Ci;

/// <summary>
/// Reads the variables of each CI system. A pull request counts as its newest commit, not as the merge that was built
/// from it, since that is the revision which people know.
/// </summary>
internal sealed partial class CiSystems(CommandEnvironment environment)
{
    public const string JenkinsName = "jenkins";

    public static BuildFacts? Read(CommandEnvironment environment)
    {
        var systems = new CiSystems(environment);
        return new GitHubActions(environment).Read()
            ?? new GitLabCi(environment).Read()
            ?? systems.Buildkite()
            ?? systems.CircleCi()
            ?? systems.Azure()
            ?? systems.Jenkins();
    }

    /// <summary>The shards of a job must share its name, or each would seem to lack the others.</summary>
    private static string? WithoutShardNumber(string? name, Shard? shard) =>
        name is null || shard is null ? name : ShardNumber().Replace(name, "");

    /// <summary>The owner and the name in a repository's URL, whatever its scheme.</summary>
    private static string[]? PathOf(string? url) =>
        url?.TrimEnd('/').Split('/', ':') is [.., var owner, var name]
            ? [owner, name.EndsWith(".git", StringComparison.Ordinal) ? name[..^".git".Length] : name]
            : null;

    [GeneratedRegex(@" \(?\d+(/\d+)?\)?$")]
    private static partial Regex ShardNumber();

    /// <summary>What Azure calls a job that is no leg of a matrix.</summary>
    [GeneratedRegex(@"^(__default|(job_?)?\d+)$", RegexOptions.IgnoreCase)]
    private static partial Regex UnnamedLeg();

    private BuildFacts? Buildkite()
    {
        if (First("BUILDKITE") is null)
        {
            return null;
        }

        var shard = ShardOf(environment.FromZero("BUILDKITE_PARALLEL_JOB"), First("BUILDKITE_PARALLEL_JOB_COUNT"));
        return new BuildFacts
        {
            System = "buildkite",
            Repository = First("BUILDKITE_REPO", "BUILDKITE_PIPELINE_SLUG"),
            DefaultBranch = First("BUILDKITE_PIPELINE_DEFAULT_BRANCH"),

            // A build that was started by hand may not have been resolved to a commit.
            Revision = First("BUILDKITE_COMMIT") is not "HEAD" and var commit ? commit : null,
            Branch = OfTag(First("BUILDKITE_TAG")) ?? ReadBuildkiteBranch(),
            Base = First("BUILDKITE_PULL_REQUEST_BASE_BRANCH"),
            Target = First("BUILDKITE_PULL_REQUEST_BASE_BRANCH"),
            PullRequest = NumberIn(First("BUILDKITE_PULL_REQUEST")),
            Author = First("BUILDKITE_BUILD_AUTHOR", "BUILDKITE_BUILD_CREATOR"),
            JobName = First("BUILDKITE_STEP_KEY")
                ?? WithoutShardNumber(First("BUILDKITE_LABEL"), shard)
                ?? First("BUILDKITE_PIPELINE_SLUG"),
            Workflow = First("BUILDKITE_PIPELINE_SLUG"),
            Run = First("BUILDKITE_BUILD_NUMBER", "BUILDKITE_BUILD_ID"),
            Attempt = environment.FromZero("BUILDKITE_RETRY_COUNT"),
            Shard = shard,
            JobId = environment.Joined("BUILDKITE_JOB_ID", "BUILDKITE_PARALLEL_JOB"),
            BuildUrl = First("BUILDKITE_BUILD_URL"),
        };
    }

    /// <summary>A pipeline can be set to give a fork's branch its prefix by itself.</summary>
    private string? ReadBuildkiteBranch()
    {
        var branch = First("BUILDKITE_BRANCH");
        var source = PathOf(First("BUILDKITE_PULL_REQUEST_REPO"));
        var isFork = source is not null
            && PathOf(First("BUILDKITE_REPO")) is { } ours
            && !source.SequenceEqual(ours, StringComparer.OrdinalIgnoreCase);
        return isFork && branch?.Contains(':') == false ? OfFork(source![0], branch) : branch;
    }

    private BuildFacts? CircleCi()
    {
        if (First("CIRCLECI") is null)
        {
            return null;
        }

        var fork = First("CIRCLE_PR_NUMBER") is null ? null : First("CIRCLE_PR_USERNAME") ?? "fork";
        return new BuildFacts
        {
            System = "circleci",
            Repository = First("CIRCLE_PROJECT_REPONAME", "CIRCLE_REPOSITORY_URL"),
            Revision = First("CIRCLE_SHA1"),
            Branch = OfTag(First("CIRCLE_TAG")) ?? OfFork(fork, First("CIRCLE_BRANCH")),
            PullRequest = NumberIn(First("CIRCLE_PR_NUMBER") ?? First("CIRCLE_PULL_REQUEST")?.Split('/')[^1]),
            Author = First("CIRCLE_USERNAME"),
            JobName = First("CIRCLE_JOB"),
            Run = First("CIRCLE_WORKFLOW_ID"),
            Shard = ShardOf(environment.FromZero("CIRCLE_NODE_INDEX"), First("CIRCLE_NODE_TOTAL")),
            JobId = environment.Joined("CIRCLE_WORKFLOW_ID", "CIRCLE_BUILD_NUM", "CIRCLE_NODE_INDEX"),
            BuildUrl = First("CIRCLE_BUILD_URL"),
        };
    }

    private BuildFacts? Azure()
    {
        if (First("TF_BUILD") is null)
        {
            return null;
        }

        var branch = BranchOf(First("SYSTEM_PULLREQUEST_SOURCEBRANCH", "BUILD_SOURCEBRANCH"));
        var target = BranchOf(First("SYSTEM_PULLREQUEST_TARGETBRANCH"));
        var (server, build) = (First("SYSTEM_COLLECTIONURI"), First("BUILD_BUILDID"));
        var project = Uri.EscapeDataString(First("SYSTEM_TEAMPROJECT") ?? "");
        var (leg, shard) = ReadAzureStrategy();
        return new BuildFacts
        {
            System = "azure-pipelines",
            Repository = First("BUILD_REPOSITORY_NAME"),
            Revision = First("SYSTEM_PULLREQUEST_SOURCECOMMITID", "BUILD_SOURCEVERSION"),
            Tested = First("BUILD_SOURCEVERSION"),
            Branch = OfFork(First("SYSTEM_PULLREQUEST_ISFORK") is "True" or "true" ? "fork" : null, branch),
            Base = target,
            Target = target,
            PullRequest = NumberIn(First("SYSTEM_PULLREQUEST_PULLREQUESTNUMBER", "SYSTEM_PULLREQUEST_PULLREQUESTID")),
            Author = First("BUILD_REQUESTEDFOR"),
            JobName = WithoutShardNumber(First("SYSTEM_JOBDISPLAYNAME", "AGENT_JOBNAME"), shard)
                ?? First("SYSTEM_PHASENAME", "BUILD_DEFINITIONNAME"),
            Platform = environment.Joined("AGENT_OS", "AGENT_OSARCHITECTURE")?.ToLowerInvariant(),
            Workflow = First("SYSTEM_DEFINITIONID"),
            Run = build,
            Attempt = NumberIn(First("SYSTEM_JOBATTEMPT")),
            Config = leg,
            Shard = shard,
            JobId = environment.Joined("BUILD_BUILDID", "SYSTEM_JOBID", "SYSTEM_JOBATTEMPT"),
            BuildUrl = server is null || build is null
                ? null
                : $"{server.TrimEnd('/')}/{project}/_build/results?buildId={build}",
        };
    }

    /// <summary>Azure numbers the legs of a matrix just as it does shards. Only a leg has a name of its own.</summary>
    private (string? Leg, Shard? Shard) ReadAzureStrategy() =>
        First("SYSTEM_JOBNAME") is { } name && name != First("SYSTEM_PHASENAME") && !UnnamedLeg().IsMatch(name)
            ? (name, null)
            : (null, ShardOf(NumberIn(First("SYSTEM_JOBPOSITIONINPHASE")), First("SYSTEM_TOTALJOBSINPHASE")));

    private BuildFacts? Jenkins()
    {
        if (First("JENKINS_URL", "JENKINS_HOME") is null)
        {
            return null;
        }

        // A multibranch job's name ends in its branch, which would make it another job on each.
        var fullName = First("JOB_NAME");
        var end = First("BRANCH_NAME") is null ? -1 : fullName?.LastIndexOf('/') ?? -1;
        var name = end > 0 ? fullName![..end] : fullName;
        var remoteBranch = WithoutPrefix(WithoutPrefix(First("GIT_BRANCH"), "refs/remotes/"), "origin/");
        var branch = First("CHANGE_BRANCH", "BRANCH_NAME", "GIT_LOCAL_BRANCH") ?? remoteBranch;
        return new BuildFacts
        {
            System = JenkinsName,
            Repository = First("GIT_URL"),
            DefaultBranch = First("BRANCH_IS_PRIMARY") == "true" ? First("BRANCH_NAME") : null,
            Revision = First("GIT_COMMIT"),
            Branch = OfTag(First("TAG_NAME")) ?? OfFork(First("CHANGE_FORK"), branch),
            Base = First("CHANGE_TARGET"),
            Target = First("CHANGE_TARGET"),
            PullRequest = NumberIn(First("CHANGE_ID")),
            Author = First("CHANGE_AUTHOR"),
            JobName = name,
            Workflow = name,
            Run = First("BUILD_NUMBER"),
            JobId = environment.Joined("JOB_NAME", "BUILD_NUMBER", "STAGE_NAME"),
            BuildUrl = First("BUILD_URL"),
        };
    }

    private string? First(params string[] names) => environment.First(names);
}
