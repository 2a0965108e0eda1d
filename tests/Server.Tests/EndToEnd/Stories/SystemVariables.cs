namespace Logherd.Server.Tests;

public enum CiSystem
{
    GitHub,
    GitLab,
    Jenkins,
    Buildkite,
    CircleCi,
    Azure,
}

/// <summary>What each CI system tells a job. An empty value is one that is not set.</summary>
internal static class SystemVariables
{
    private const string Ours = "team/app";

    /// <summary>Ids grow across all of an installation's jobs.</summary>
    private static int _lastJobId;

    public static string[] Of(CiJob job)
    {
        var (pipeline, id) = (job.Pipeline, Interlocked.Increment(ref _lastJobId));
        return pipeline.System switch
        {
            CiSystem.GitHub => GitHub(job, pipeline, pipeline.Trigger, id),
            CiSystem.GitLab => GitLab(job, pipeline, pipeline.Trigger, id),
            CiSystem.Jenkins => Jenkins(job, pipeline, pipeline.Trigger),
            CiSystem.Buildkite => Buildkite(job, pipeline, pipeline.Trigger, id),
            CiSystem.CircleCi => CircleCi(job, pipeline, pipeline.Trigger, id),
            _ => Azure(job, pipeline, pipeline.Trigger, id),
        };
    }

    private static string SourceOf(Trigger trigger) => trigger.Fork is null ? Ours : $"{trigger.Fork}/app";

    private static string[] ForPullRequest(Trigger trigger, params string[] variables) =>
        trigger.Target is null ? [] : variables;

    private static string[] GitHub(CiJob job, Pipeline pipeline, Trigger trigger, int id)
    {
        var name = trigger.Event ?? (trigger.Target is null ? "push" : "pull_request");
        var reference = name switch
        {
            "pull_request" => "refs/pull/7/merge",
            "pull_request_target" or "workflow_run" => $"refs/heads/{pipeline.Forge.DefaultBranch}",
            _ => $"refs/heads/{trigger.Branch}",
        };

        // A workflow that follows another has a file and a run of its own.
        var (workflow, run) =
            name == "workflow_run" ? ("report", pipeline.Run + 5000) : (pipeline.Workflow, pipeline.Run);
        var isAboutPull = name is "pull_request" or "pull_request_target";
        var payload = JsonSerializer.Serialize(GitHubEvent(name, pipeline, trigger));
        var eventPath = job.Checkout.Write(".git/event.json", payload);
        return
        [
            "GITHUB_ACTIONS=true", $"GITHUB_REPOSITORY={Ours}", $"GITHUB_SHA={trigger.Commit}",
            $"GITHUB_EVENT_NAME={name}", $"GITHUB_EVENT_PATH={eventPath}",
            $"GITHUB_REF={reference}", $"GITHUB_REF_NAME={reference.Split('/', 3)[2]}", "GITHUB_REF_TYPE=branch",
            $"GITHUB_HEAD_REF={(isAboutPull ? trigger.Branch : "")}",
            $"GITHUB_BASE_REF={(isAboutPull ? trigger.Target : "")}",
            $"GITHUB_WORKFLOW_REF={Ours}/.github/workflows/{workflow}.yml@{reference}",
            $"GITHUB_RUN_ID={run}", $"GITHUB_RUN_ATTEMPT={job.Attempt}", $"GITHUB_JOB={job.Name}",
            "RUNNER_OS=Linux", "RUNNER_ARCH=X64", $"RUNNER_NAME=GitHub Actions {id}",
        ];
    }

    private static Dictionary<string, object> GitHubEvent(string name, Pipeline pipeline, Trigger trigger)
    {
        var ours = new { full_name = Ours, default_branch = pipeline.Forge.DefaultBranch };
        var source = new { full_name = SourceOf(trigger) };
        var label = $"{trigger.Fork ?? "team"}:{trigger.Branch}";
        var payload = new Dictionary<string, object> { ["repository"] = ours };
        payload[name == "pull_request_target" ? "pull_request" : name] = name switch
        {
            "pull_request" or "pull_request_target" => new
            {
                number = 7,
                head = new { sha = trigger.Head, @ref = trigger.Branch, label, repo = source },
                @base = new { sha = trigger.EventBase, @ref = trigger.Target, repo = ours },
            },
            "merge_group" => new
            {
                head_sha = trigger.Head,
                head_ref = $"refs/heads/{trigger.Branch}",
                base_sha = trigger.EventBase,
            },
            "workflow_run" => new
            {
                id = pipeline.Run,
                run_attempt = 1,
                path = $".github/workflows/{pipeline.Workflow}.yml",
                @event = trigger.Target is null ? "push" : "pull_request",
                head_sha = trigger.Head,
                head_branch = trigger.Branch,
                head_repository = source,
                repository = ours,
                pull_requests = Array.Empty<object>(),
            },
            _ => new { },
        };
        return payload;
    }

    private static string[] GitLab(CiJob job, Pipeline pipeline, Trigger trigger, int id) =>
    [
        "GITLAB_CI=true", $"CI_PROJECT_PATH={Ours}", $"CI_DEFAULT_BRANCH={pipeline.Forge.DefaultBranch}",
        $"CI_COMMIT_SHA={trigger.Commit}", $"CI_COMMIT_REF_NAME={trigger.Branch}",
        $"CI_CONFIG_PATH=.gitlab-{pipeline.Workflow}.yml", $"CI_PIPELINE_ID={pipeline.Run}", $"CI_JOB_ID={id}",
        $"CI_PIPELINE_SOURCE={(trigger.Target is null ? "push" : "merge_request_event")}",
        $"CI_JOB_NAME={job.Name}{(job.Shard is var (index, count) ? $" {index}/{count}" : "")}",
        $"CI_NODE_INDEX={job.Shard?.Index}", $"CI_NODE_TOTAL={job.Shard?.Count ?? 1}",
        .. ForPullRequest(
            trigger,
            "CI_MERGE_REQUEST_IID=7",
            $"CI_MERGE_REQUEST_PROJECT_PATH={Ours}",
            $"CI_MERGE_REQUEST_SOURCE_PROJECT_PATH={SourceOf(trigger)}",
            $"CI_MERGE_REQUEST_SOURCE_BRANCH_NAME={trigger.Branch}",
            $"CI_MERGE_REQUEST_TARGET_BRANCH_NAME={trigger.Target}",
            $"CI_MERGE_REQUEST_SOURCE_BRANCH_SHA={(trigger.Merge is null ? "" : trigger.Head)}",
            $"CI_MERGE_REQUEST_TARGET_BRANCH_SHA={(trigger.Merge is null ? "" : trigger.EventBase)}",
            $"CI_MERGE_REQUEST_DIFF_BASE_SHA={pipeline.Forge.ForkPointOf(trigger)}"),
    ];

    private static string[] Jenkins(CiJob job, Pipeline pipeline, Trigger trigger)
    {
        var branch = trigger.Target is null ? trigger.Branch : "PR-7";
        return
        [
            "JENKINS_URL=http://ci.invalid/", $"GIT_URL=https://git.invalid/{Ours}.git", $"GIT_COMMIT={trigger.Commit}",
            $"BRANCH_NAME={branch}", $"BRANCH_IS_PRIMARY={(branch == pipeline.Forge.DefaultBranch ? "true" : "")}",
            $"JOB_NAME={pipeline.Workflow}/{branch}", $"BUILD_NUMBER={pipeline.Run}", $"STAGE_NAME={job.Name}",
            .. ForPullRequest(
                trigger,
                "CHANGE_ID=7",
                $"CHANGE_BRANCH={trigger.Branch}",
                $"CHANGE_TARGET={trigger.Target}",
                $"CHANGE_FORK={trigger.Fork}"),
        ];
    }

    private static string[] Buildkite(CiJob job, Pipeline pipeline, Trigger trigger, int id) =>
    [
        "BUILDKITE=true", $"BUILDKITE_REPO=git@git.invalid:{Ours}.git", $"BUILDKITE_COMMIT={trigger.Head}",
        $"BUILDKITE_BRANCH={trigger.Branch}", $"BUILDKITE_PIPELINE_DEFAULT_BRANCH={pipeline.Forge.DefaultBranch}",
        $"BUILDKITE_PIPELINE_SLUG={pipeline.Workflow}", $"BUILDKITE_BUILD_NUMBER={pipeline.Run}",
        $"BUILDKITE_STEP_KEY={job.Name}", $"BUILDKITE_JOB_ID=job-{id}", $"BUILDKITE_RETRY_COUNT={job.Attempt - 1}",
        $"BUILDKITE_PARALLEL_JOB={job.Shard?.Index - 1}", $"BUILDKITE_PARALLEL_JOB_COUNT={job.Shard?.Count}",
        "BUILDKITE_PULL_REQUEST=false",
        .. ForPullRequest(
            trigger,
            "BUILDKITE_PULL_REQUEST=7",
            $"BUILDKITE_PULL_REQUEST_BASE_BRANCH={trigger.Target}",
            $"BUILDKITE_PULL_REQUEST_REPO=https://git.invalid/{SourceOf(trigger)}.git"),
    ];

    /// <summary>It has no attempts: a rerun is a workflow with another id, which is no number.</summary>
    private static string[] CircleCi(CiJob job, Pipeline pipeline, Trigger trigger, int id) =>
    [
        "CIRCLECI=true", "CIRCLE_PROJECT_REPONAME=app",
        $"CIRCLE_SHA1={trigger.Head}", $"CIRCLE_BRANCH={trigger.Branch}",
        $"CIRCLE_WORKFLOW_ID=f{9 - job.Attempt}-{pipeline.Run}", $"CIRCLE_JOB={job.Name}", $"CIRCLE_BUILD_NUM={id}",
        $"CIRCLE_NODE_INDEX={job.Shard?.Index - 1 ?? 0}", $"CIRCLE_NODE_TOTAL={job.Shard?.Count ?? 1}",
        .. ForPullRequest(
            trigger,
            $"CIRCLE_PULL_REQUEST=https://git.invalid/{Ours}/pull/7",
            $"CIRCLE_PR_NUMBER={(trigger.Fork is null ? "" : "7")}",
            $"CIRCLE_PR_USERNAME={trigger.Fork}"),
    ];

    private static string[] Azure(CiJob job, Pipeline pipeline, Trigger trigger, int id) =>
    [
        "TF_BUILD=True", $"BUILD_REPOSITORY_NAME={Ours}", $"BUILD_SOURCEVERSION={trigger.Commit}",
        $"BUILD_SOURCEBRANCH={(trigger.Target is null ? $"refs/heads/{trigger.Branch}" : "refs/pull/7/merge")}",
        $"SYSTEM_DEFINITIONID={pipeline.Workflow}", $"BUILD_BUILDID={pipeline.Run}", $"SYSTEM_JOBID=job-{id}",
        $"SYSTEM_JOBATTEMPT={job.Attempt}", $"SYSTEM_PHASENAME={job.Name}",
        $"SYSTEM_JOBDISPLAYNAME={job.Name} {job.Shard?.Index}",
        $"SYSTEM_JOBNAME={(job.Shard is null ? "__default" : $"Job{job.Shard?.Index}")}",
        $"SYSTEM_JOBPOSITIONINPHASE={job.Shard?.Index ?? 1}", $"SYSTEM_TOTALJOBSINPHASE={job.Shard?.Count ?? 1}",
        .. ForPullRequest(
            trigger,
            "SYSTEM_PULLREQUEST_PULLREQUESTNUMBER=7",
            $"SYSTEM_PULLREQUEST_SOURCECOMMITID={trigger.Head}",
            $"SYSTEM_PULLREQUEST_SOURCEBRANCH={trigger.Branch}",
            $"SYSTEM_PULLREQUEST_TARGETBRANCH={trigger.Target}",
            $"SYSTEM_PULLREQUEST_ISFORK={trigger.Fork is not null}"),
    ];
}
