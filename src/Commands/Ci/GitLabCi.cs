using System.Globalization;
using System.Text.RegularExpressions;
using static Logherd.Commands.Ci.CiVariables;

namespace Logherd.Commands.Ci;

/// <summary>Reads the variables of GitLab CI.</summary>
internal sealed partial class GitLabCi(CommandEnvironment environment)
{
    public BuildFacts? Read() => environment.Variable("GITLAB_CI") is null ? null : WithJob(ReadCode());

    /// <summary>GitLab calls the shards of "rspec" "rspec 1/3" and so on.</summary>
    [GeneratedRegex(@" (?<index>\d+)/(?<total>\d+)$")]
    private static partial Regex ShardSuffix();

    /// <summary>It calls the legs of a matrix "rspec: [ruby, postgres]" and so on.</summary>
    [GeneratedRegex(@": \[(?<values>.+)\]$")]
    private static partial Regex MatrixSuffix();

    private BuildFacts ReadCode()
    {
        var branch = environment.First("CI_MERGE_REQUEST_SOURCE_BRANCH_NAME", "CI_COMMIT_BRANCH", "CI_COMMIT_REF_NAME");
        var time = environment.Variable("CI_COMMIT_TIMESTAMP");
        var target = environment.First(
            "CI_MERGE_REQUEST_TARGET_BRANCH_NAME", "CI_EXTERNAL_PULL_REQUEST_TARGET_BRANCH_NAME");
        var runsInFork = FindFork("CI_PROJECT_PATH", "CI_MERGE_REQUEST_PROJECT_PATH") is not null;
        return new BuildFacts
        {
            System = "gitlab-ci",
            Repository = environment.First("CI_MERGE_REQUEST_PROJECT_PATH", "CI_PROJECT_PATH", "CI_PROJECT_NAME"),
            DefaultBranch = runsInFork ? null : environment.Variable("CI_DEFAULT_BRANCH"),
            Revision = environment.First("CI_MERGE_REQUEST_SOURCE_BRANCH_SHA", "CI_COMMIT_SHA"),
            Tested = environment.Variable("CI_COMMIT_SHA"),
            Branch = OfTag(environment.Variable("CI_COMMIT_TAG")) ?? OfFork(FindFork(), branch),
            Base = environment.First("CI_MERGE_REQUEST_TARGET_BRANCH_SHA", "CI_MERGE_REQUEST_DIFF_BASE_SHA") ?? target,
            Target = target,
            ForkPoint = environment.Variable("CI_MERGE_REQUEST_DIFF_BASE_SHA"),
            PullRequest = NumberIn(environment.First("CI_MERGE_REQUEST_IID", "CI_EXTERNAL_PULL_REQUEST_IID")),
            Author = environment.First("GITLAB_USER_LOGIN", "CI_COMMIT_AUTHOR"),
            CommittedAt = DateTimeOffset.TryParse(time, CultureInfo.InvariantCulture, out var at) ? at : null,
        };
    }

    private BuildFacts WithJob(BuildFacts code)
    {
        var name = environment.Variable("CI_JOB_NAME");
        var leg = MatrixSuffix().Match(name ?? "");
        string?[] workflow = [environment.Variable("CI_CONFIG_PATH"), environment.Variable("CI_PIPELINE_SOURCE")];
        return code with
        {
            JobName = name is null ? null : ShardSuffix().Replace(name, ""),
            Workflow = workflow is [null, null] ? null : string.Join(':', workflow.OfType<string>()),
            Run = environment.Variable("CI_PIPELINE_ID"),

            // An older GitLab does not count retries, but each gets a new and higher id.
            Attempt = environment.FromZero("CI_JOB_RETRY_COUNT") ?? NumberIn(environment.Variable("CI_JOB_ID")),
            Config = leg.Success ? leg.Groups["values"].Value : null,

            // The legs of a matrix are numbered as nodes too.
            Shard = leg.Success ? null : ReadShard(name),
            JobId = environment.Joined("CI_JOB_ID", "CI_NODE_INDEX"),
            BuildUrl = environment.Variable("CI_JOB_URL"),
        };
    }

    private Shard? ReadShard(string? name)
    {
        var suffix = ShardSuffix().Match(name ?? "").Groups;
        return ShardOf(NumberIn(environment.Variable("CI_NODE_INDEX")), environment.Variable("CI_NODE_TOTAL"))
            ?? ShardOf(NumberIn(suffix["index"].Value), suffix["total"].Value);
    }

    private string? FindFork() =>
        FindFork("CI_MERGE_REQUEST_SOURCE_PROJECT_PATH", "CI_MERGE_REQUEST_PROJECT_PATH")
        ?? FindFork("CI_MERGE_REQUEST_SOURCE_PROJECT_ID", "CI_MERGE_REQUEST_PROJECT_ID")
        ?? FindFork("CI_EXTERNAL_PULL_REQUEST_SOURCE_REPOSITORY", "CI_EXTERNAL_PULL_REQUEST_TARGET_REPOSITORY");

    /// <summary>The first variable's project, if the second names another.</summary>
    private string? FindFork(string source, string target) =>
        environment.Variable(target) is { } ours && environment.Variable(source) is { } theirs && theirs != ours
            ? theirs
            : null;
}
