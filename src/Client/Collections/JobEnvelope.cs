namespace Logherd.Client;

/// <summary>Writes a job in Treeherder's shape: an envelope that names the push, around the job itself.</summary>
internal static class JobEnvelope
{
    public static void Write(Job job, ItemWriter envelope)
    {
        var push = job.Push ?? new ResultSet();
        envelope.Require(
            "revision", push.Revision ?? push.RevisionHash, "or 'revision_hash' is required: set the job's Push");
        envelope.Id("revision", push.Revision);
        envelope.Id("revision_hash", push.RevisionHash);
        envelope.Text("branch", push.Branch);
        envelope.Text("base", push.Base);
        envelope.Value("pull_request", push.PullRequest);
        envelope.Text("author", push.Author);
        envelope.Time("pushed_at", push.PushedAt);
        envelope.Texts("coalesced", job.Coalesced);

        var fields = envelope.Nested("job");
        WriteProgress(job, fields);
        WriteDescription(job, fields);
        WritePlatform(job, fields);
        WriteRun(job, fields);
        WriteAttachments(job, fields);
        fields.Extra(job.Extra);
    }

    private static void WriteProgress(Job job, ItemWriter fields)
    {
        fields.Require("job_guid", job.JobGuid);
        fields.Id("job_guid", job.JobGuid);
        fields.Word<JobState>("state", job.State);
        fields.Word("result", job.Result);
        fields.Value("result_from_reports", job is { State: JobState.Completed, Result: null } ? true : null);
        fields.Time("submit_timestamp", job.SubmittedAt);
        fields.Time("start_timestamp", job.StartedAt);
        fields.Time("end_timestamp", job.EndedAt);
        if (job is { State: not JobState.Completed, Result: not (null or JobResult.Unknown) })
        {
            fields.Fault("result", "is only for a completed job");
        }

        if (job.EndedAt < job.StartedAt)
        {
            fields.Fault("end_timestamp", "is before the start");
        }
    }

    private static void WriteDescription(Job job, ItemWriter fields)
    {
        fields.Text("name", job.Name);
        fields.Text("job_symbol", job.Symbol);
        fields.Text("group_name", job.GroupName);
        fields.Text("group_symbol", job.GroupSymbol);
        fields.Text("machine", job.Machine);
        fields.Text("product_name", job.Product);
        fields.Text("who", job.Who);
        fields.Text("reason", job.Reason);
        fields.Text("build_system_type", job.BuildSystem);
        fields.Value("tier", job.Tier);
        if (job.Tier < 1)
        {
            fields.Fault("tier", "must be 1 or more");
        }
    }

    private static void WritePlatform(Job job, ItemWriter fields)
    {
        if ((job.Platform ?? job.OperatingSystem ?? job.Architecture) is not null)
        {
            var platform = fields.Nested("machine_platform");
            platform.Text("platform", job.Platform);
            platform.Text("os_name", job.OperatingSystem);
            platform.Text("architecture", job.Architecture);
        }

        if (job.Options.Count > 0)
        {
            var options = fields.Nested("option_collection");
            foreach (var option in job.Options)
            {
                options.Value(option, true);
            }
        }
    }

    private static void WriteRun(Job job, ItemWriter fields)
    {
        var run = fields.Nested("ci_run");
        run.Id("tested", job.Tested);
        run.Texts("parents", job.Parents);
        run.Id("fork_point", job.ForkPoint);
        run.Texts("ancestors", job.Ancestors);
        run.Text("default_branch", job.DefaultBranch);
        run.Text("workflow", job.Workflow);
        run.Text("run", job.Run);
        run.Value("attempt", job.Attempt);
        run.Text("config", job.Config);
        run.Text("shard", job.Shard);
        run.Value("exit_code", job.ExitCode);
        if (job.Attempt < 1)
        {
            run.Fault("attempt", "must be 1 or more");
        }

        if (run.Json.Count == 0)
        {
            fields.Json.Remove("ci_run");
        }
    }

    private static void WriteAttachments(Job job, ItemWriter fields)
    {
        fields.List("log_references", job.Logs, (log, reference) =>
        {
            reference.Require("name", log.Key);
            reference.Require("url", log.Value?.OriginalString);
            reference.Text("name", log.Key);
            reference.Url("url", log.Value);
        });
        fields.List("artifacts", job.Artifacts, (artifact, writer) => artifact.WriteContent(writer));
        fields.Url("manifest_url", job.ManifestUrl);
        fields.Texts("missing_files", job.MissingFiles);
        if (job.Files.Count > 0)
        {
            var files = fields.Nested("files");
            foreach (var (name, url) in job.Files)
            {
                files.Json[name] = null;
                files.Url(name, url);
            }
        }
    }
}
