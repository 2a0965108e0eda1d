namespace Logherd.Ingest.Pushes;

/// <summary>Stores pushes. The caller holds the project's lock.</summary>
internal sealed class PushWriter(Session session, Project project, IngestWriters writers)
{
    private readonly CommitGraph _graph = new(session, project.Id);

    /// <summary>Finds or makes the push, and adds to it what the message knows.</summary>
    public async Task<StoredPush> SaveAsync(PushSubmission submission)
    {
        await RememberDefaultBranchAsync(submission.DefaultBranch);
        await _graph.AddAsync(submission.Graph);
        var push = await MergeAsync(submission, submission.DefaultBranch ?? project.DefaultBranch);
        await LandQueueEntriesAsync(push, submission);
        return push;
    }

    private async Task RememberDefaultBranchAsync(string? branch)
    {
        if (branch is not null && branch != project.DefaultBranch)
        {
            await session.ExecuteAsync(
                "UPDATE projects SET default_branch = @branch WHERE id = @Id", new { project.Id, branch });
        }
    }

    /// <summary>
    /// An entry of a merge queue lands as it is, and of several that land together only the last is pushed. So each
    /// becomes its target's once anything shows that the target has reached it, in whichever order the two arrive.
    /// </summary>
    private async Task LandQueueEntriesAsync(StoredPush push, PushSubmission message)
    {
        var target = MergeQueue.TargetOf(push.Branch);
        var reached = message.Graph.Select(commit => commit.BaseParent).Append(message.ForkPoint).ToList();
        if (target is not null && await _graph.IsBuiltUponAsync(push.Revision!, target))
        {
            reached.Add(push.Revision);
        }

        foreach (var commit in reached.OfType<string>())
        {
            await LandDownFromAsync(commit, onto: null);
        }

        if (target is null && push.Branch is not null && (message.Graph.Count > 0 || message.IsDescription))
        {
            await LandDownFromAsync(await _graph.FindFirstParentAsync(push.Revision ?? ""), onto: push.Branch);
        }
    }

    private async Task LandDownFromAsync(string? commit, string? onto)
    {
        while (commit is not null
            && await FindByRevisionAsync(commit) is { } entry
            && MergeQueue.TargetOf(entry.Branch) is { } target
            && (onto ?? target) == target)
        {
            await MergeAsync(new PushSubmission { Revision = entry.Revision, Branch = target }, defaultBranch: target);
            commit = await _graph.FindFirstParentAsync(commit);
        }
    }

    private async Task<StoredPush> MergeAsync(PushSubmission submission, string? defaultBranch)
    {
        var incoming = ToRow(submission);
        var stored = await FindAsync(incoming);
        var push = stored?.MergedWith(incoming, defaultBranch) ?? await InsertAsync(incoming);
        if (stored is not null && push != stored)
        {
            await UpdateAsync(push);
        }

        if (stored is not null && (push.PushedAt, push.Branch) != (stored.PushedAt, stored.Branch))
        {
            await writers.NotifyAsync(observer => observer.OnPushMovedAsync(session, project, push.Id, push.Id));
        }

        var isBetterAccount = stored is not null
            && (stored.IsPlaceholder ? !incoming.IsPlaceholder : incoming.Outranks(stored, defaultBranch));
        await AddCommitsAsync(push.Id, submission.Commits, replaces: isBetterAccount);
        await writers.NotifyAsync(observer => observer.OnPushStoredAsync(session, project, push.Id, submission));
        await writers.Artifacts(session, project).SaveForPushAsync(push.Id, submission.Artifacts);
        if (push != stored)
        {
            Announce(stored is null ? "push.added" : "push.changed", push);
        }

        return push;
    }

    private StoredPush ToRow(PushSubmission submission) => new()
    {
        Revision = submission.Revision is { } revision ? Revisions.Normalize(revision) : null,
        RevisionHash = submission.RevisionHash,
        Branch = submission.Branch,
        Base = submission.Base is { } baseRevision ? Revisions.Normalize(baseRevision) : null,
        PullRequest = submission.PullRequest,
        Author = submission.Author,
        PushedAt = submission.PushedAt ?? submission.EstimatedAt ?? session.Now,
        IsTimeEstimated = submission.PushedAt is null,
        IsPlaceholder = !submission.IsDescription,
        Properties = submission.Properties,
    };

    private async Task<StoredPush?> FindAsync(StoredPush incoming)
    {
        // A push that was given no hash answers to its revision as one.
        var byHash = await FindByHashAsync(incoming.RevisionHash ?? incoming.Revision!);
        var byRevision = await FindByRevisionAsync(incoming.Revision ?? incoming.RevisionHash!);
        if (byRevision is null || byRevision.Id == byHash?.Id)
        {
            return byHash;
        }

        if (byHash is { Revision: null } && byRevision.RevisionHash is null)
        {
            return await JoinAsync(byRevision, byHash);
        }

        var isAnotherPush = incoming is { Revision: not null, RevisionHash: not null }
            && byRevision.RevisionHash is not null;
        return byHash ?? (isAnotherPush ? null : byRevision);
    }

    private Task<StoredPush?> FindByHashAsync(string hash)
    {
        const string sql = $"SELECT {StoredPush.Columns} FROM pushes WHERE project_id = @Id AND revision_hash = @hash";
        return session.FindAsync<StoredPush>(sql, new { project.Id, hash });
    }

    /// <summary>An abbreviation that fits several pushes finds none, and so becomes a push of its own.</summary>
    private async Task<StoredPush?> FindByRevisionAsync(string revision)
    {
        const string sql = $"""
            SELECT {StoredPush.Columns}
            FROM pushes
            WHERE project_id = @Id AND revision >= @from AND revision <= @to
            """;
        var isCommitId = Revisions.IsCommitId(revision);
        var from = isCommitId ? revision[..Revisions.MinAbbreviationLength] : revision;
        var to = isCommitId ? Revisions.EndOfRange(revision) : revision;
        var nearby = await session.QueryAsync<StoredPush>(sql, new { project.Id, from, to });
        var matches = nearby.Where(push => Revisions.AreSame(push.Revision!, revision))
            .OrderBy(push => push.Id)
            .ToList();
        return matches.Find(push => push.Revision == revision) ?? (matches.Count == 1 ? matches[0] : null);
    }

    /// <summary>
    /// Some jobs named the push by revision and others by hash, and only now do we learn that it is one push.
    /// </summary>
    private async Task<StoredPush> JoinAsync(StoredPush kept, StoredPush dropped)
    {
        const string moveArtifacts = """
            UPDATE artifacts
            SET push_id = @kept
            WHERE push_id = @dropped AND name NOT IN (SELECT name FROM artifacts WHERE push_id = @kept)
            """;
        const string keepMarks = """
            UPDATE pushes
            SET is_pinned = pushes.is_pinned OR other.is_pinned,
                results_expired_at = COALESCE(pushes.results_expired_at, other.results_expired_at)
            FROM pushes AS other
            WHERE pushes.id = @kept AND other.id = @dropped
            """;
        var ids = new { kept = kept.Id, dropped = dropped.Id };
        await session.ExecuteAsync(keepMarks, ids);
        await session.ExecuteAsync("UPDATE jobs SET push_id = @kept WHERE push_id = @dropped", ids);
        await session.ExecuteAsync(moveArtifacts, ids);
        var joined = kept.MergedWith(dropped, project.DefaultBranch);
        await UpdateAsync(joined);
        await writers.NotifyAsync(observer => observer.OnPushMovedAsync(session, project, dropped.Id, kept.Id));
        await session.ExecuteAsync("DELETE FROM pushes WHERE id = @dropped", ids);
        return joined;
    }

    private async Task<StoredPush> InsertAsync(StoredPush push)
    {
        const string sql = """
            INSERT INTO pushes (project_id, revision, revision_hash, branch, base, pull_request, author, pushed_at,
                is_time_estimated, is_placeholder, properties, created_at)
            VALUES (@projectId, @Revision, @RevisionHash, @Branch, @Base, @PullRequest, @Author, @PushedAt,
                @IsTimeEstimated, @IsPlaceholder, @Properties, @Now)
            RETURNING id
            """;
        var parameters = new Dapper.DynamicParameters(push);
        parameters.AddDynamicParams(new { projectId = project.Id, session.Now });
        return push with { Id = await session.FindAsync<long>(sql, parameters) };
    }

    private async Task UpdateAsync(StoredPush push)
    {
        const string sql = """
            UPDATE pushes
            SET revision = @Revision, revision_hash = @RevisionHash, branch = @Branch, base = @Base, author = @Author,
                pushed_at = @PushedAt, is_time_estimated = @IsTimeEstimated, is_placeholder = @IsPlaceholder,
                pull_request = @PullRequest, properties = @Properties
            WHERE id = @Id
            """;
        await session.ExecuteAsync(sql, push);
    }

    /// <summary>The first list of commits stands, unless a better account of the push brings its own.</summary>
    private async Task AddCommitsAsync(long pushId, IReadOnlyList<CommitSubmission> commits, bool replaces)
    {
        const string hasCommits = "SELECT 1 FROM commits WHERE push_id = @pushId LIMIT 1";
        if (commits.Count == 0 || (!replaces && await session.FindAsync<long?>(hasCommits, new { pushId }) is not null))
        {
            return;
        }

        if (replaces)
        {
            await session.ExecuteAsync("DELETE FROM commits WHERE push_id = @pushId", new { pushId });
        }

        var rows = RowBatch.Of("commits", commits.Index().ToList())
            .Integer("push_id", _ => pushId)
            .Integer("ordinal", commit => commit.Index)
            .Text("revision", commit => Revisions.Normalize(commit.Item.Revision))
            .Text("author", commit => commit.Item.Author)
            .Text("message", commit => commit.Item.Message)
            .Integer("committed_at", commit => commit.Item.CommittedAt)
            .Text("properties", commit => commit.Item.Properties);
        await session.InsertAsync(rows);
    }

    private void Announce(string topic, StoredPush push)
    {
        var payload = new
        {
            project = project.Name,
            push.Revision,
            push.RevisionHash,
            push.Branch,
            push.PullRequest,
            push.Author,
            PushedAt = StoredTime.Format(push.PushedAt),
            placeholder = push.IsPlaceholder,
        };
        Outbox.Add(session, project, topic, payload);
    }
}
