using System.Globalization;
using static Logherd.Commands.Ci.CiVariables;

namespace Logherd.Commands.Ci;

/// <summary>Reads the variables of GitHub Actions, and the event that started the run.</summary>
internal sealed class GitHubActions(CommandEnvironment environment)
{
    public BuildFacts? Read()
    {
        if (environment.Variable("GITHUB_ACTIONS") is null)
        {
            return null;
        }

        var facts = ReadVariables();
        if (environment.Variable("GITHUB_EVENT_PATH") is not { } path || !File.Exists(path))
        {
            return facts;
        }

        try
        {
            return WithEvent(facts, JsonInput.Parse(File.ReadAllBytes(path), "It"));
        }
        catch (Exception fault) when (fault is ProblemException or IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"Cannot use GITHUB_EVENT_PATH ({path}): {fault.Message}");
        }
    }

    private static BuildFacts OfPullRequest(BuildFacts facts, JsonInput pull)
    {
        var head = pull["head"];
        var source = head["repo"]["full_name"].Text();
        var isFork = source != pull["base"]["repo"]["full_name"].Text();
        var branch = head["ref"].Text() ?? facts.Branch;
        return facts with
        {
            Revision = head["sha"].Text() ?? facts.Revision,
            Tested = facts.Revision,
            Branch = isFork ? head["label"].Text() ?? OfFork(OwnerOf(source), branch) : branch,
            Base = pull["base"]["sha"].Text() ?? facts.Base,
            Target = pull["base"]["ref"].Text() ?? facts.Target,
            PullRequest = pull["number"].Integer() ?? facts.PullRequest,
        };
    }

    private static BuildFacts OfTriggeringRun(BuildFacts facts, JsonInput run)
    {
        var source = run["head_repository"]["full_name"].Text();
        var isFork = source != (run["repository"]["full_name"].Text() ?? facts.Repository);
        var isPullRequest = isFork || run["event"].Text()?.StartsWith("pull_request", StringComparison.Ordinal) == true;

        // The list is empty for a fork. For a push it has any pull request that starts at the pushed branch.
        var pull = isPullRequest ? run["pull_requests"].Items().FirstOrDefault() : default;

        // Without a checkout the base is found by time, and a merge is made with the target as it is when the run
        // begins.
        var time = (isPullRequest ? run["created_at"] : run["head_commit"]["timestamp"]).Text();
        var attempt = run["run_attempt"].Integer();
        return facts with
        {
            IgnoresCheckout = true,
            Revision = run["head_sha"].RequiredText(),
            Branch = OfFork(isFork ? OwnerOf(source) : null, run["head_branch"].Text() ?? "HEAD"),
            Base = isPullRequest ? pull["base"]["ref"].Text() ?? facts.DefaultBranch ?? facts.Branch : null,
            PullRequest = pull["number"].Integer(),
            Author = run["actor"]["login"].Text() ?? facts.Author,
            CommittedAt = DateTimeOffset.TryParse(time, CultureInfo.InvariantCulture, out var at) ? at : null,
            Workflow = run["path"].Text()?.Split('@')[0] ?? run["name"].Text(),
            Run = run["id"].Text(),
            Attempt = attempt,
            JobId = $"{run["id"].Text()}-{attempt}",
            BuildUrl = run["html_url"].Text() ?? facts.BuildUrl,
        };
    }

    /// <summary>A fork that was deleted has no name any more.</summary>
    private static string OwnerOf(string? repository) => repository?.Split('/')[0] ?? "fork";

    private BuildFacts ReadVariables()
    {
        var repository = environment.Variable("GITHUB_REPOSITORY");
        var server = environment.Variable("GITHUB_SERVER_URL");
        var run = environment.Variable("GITHUB_RUN_ID");
        var reference = environment.Variable("GITHUB_REF");
        return new BuildFacts
        {
            System = "github-actions",
            Repository = repository,
            Revision = environment.Variable("GITHUB_SHA"),
            Branch = environment.Variable("GITHUB_HEAD_REF") ?? ReadOwnBranch(),
            Base = environment.Variable("GITHUB_BASE_REF"),
            Target = environment.Variable("GITHUB_BASE_REF"),
            PullRequest = reference?.Split('/') is ["refs", "pull", var pull, _] ? NumberIn(pull) : null,
            Author = environment.Variable("GITHUB_ACTOR"),
            JobName = environment.Variable("GITHUB_JOB"),
            Platform = environment.Joined("RUNNER_OS", "RUNNER_ARCH")?.ToLowerInvariant(),
            Workflow = ReadWorkflow(),
            Run = run,
            Attempt = NumberIn(environment.Variable("GITHUB_RUN_ATTEMPT")),
            JobId = environment.Joined("GITHUB_RUN_ID", "GITHUB_RUN_ATTEMPT"),
            Runner = environment.Variable("RUNNER_NAME"),
            BuildUrl = server is null || run is null ? null : $"{server}/{repository}/actions/runs/{run}",
        };
    }

    private string? ReadOwnBranch()
    {
        var reference = environment.Variable("GITHUB_REF");
        var name = environment.Variable("GITHUB_REF_NAME");
        if (reference?.StartsWith("refs/tags/", StringComparison.Ordinal) == true)
        {
            return reference;
        }

        return environment.Variable("GITHUB_REF_TYPE") == "tag" ? OfTag(name) : name ?? BranchOf(reference);
    }

    /// <summary>The variable is OWNER/REPOSITORY/PATH@REF, and only the path is the same on every ref.</summary>
    private string? ReadWorkflow() =>
        environment.Variable("GITHUB_WORKFLOW_REF")?.Split('@')[0].Split('/', 3) is [_, _, var path]
            ? path
            : environment.Variable("GITHUB_WORKFLOW");

    private BuildFacts WithEvent(BuildFacts facts, JsonInput trigger)
    {
        facts = facts with { DefaultBranch = trigger["repository"]["default_branch"].Text() };
        if (trigger["workflow_run"] is { IsMissing: false } run)
        {
            return OfTriggeringRun(facts, run);
        }

        if (trigger["merge_group"] is { IsMissing: false } entry)
        {
            return facts with
            {
                Revision = entry["head_sha"].Text() ?? facts.Revision,
                Branch = BranchOf(entry["head_ref"].Text()) ?? facts.Branch,
                Base = entry["base_sha"].Text(),
            };
        }

        if (trigger["pull_request"] is not { IsMissing: false } pull)
        {
            return facts;
        }

        if (environment.Variable("GITHUB_EVENT_NAME") != "pull_request_target")
        {
            return OfPullRequest(facts, pull);
        }

        // This event names a pull request, but runs on the default branch unless the workflow checks out other code.
        return facts with
        {
            Branch = ReadOwnBranch() ?? facts.DefaultBranch,
            Base = null,
            Target = null,
            PullRequest = null,
            Author = null,
            UntestedHead = OfPullRequest(facts, pull) with { Tested = null },
        };
    }
}
