using System.Text.Json.Nodes;

namespace Logherd.Client;

/// <summary>A push, which Treeherder calls a result set: the commits that were built and tested together.</summary>
public sealed class ResultSet
{
    /// <summary>The newest commit. This or <see cref="RevisionHash"/> is required.</summary>
    public string? Revision { get; set; }

    /// <summary>A name of your own for the push, by which jobs can refer to it. It is no commit id.</summary>
    public string? RevisionHash { get; set; }

    /// <summary>The branch that was pushed to.</summary>
    public string? Branch { get; set; }

    /// <summary>The revision or branch to compare the push with, such as the base of its pull request.</summary>
    public string? Base { get; set; }

    /// <summary>The number of the pull or merge request whose head this push is.</summary>
    public long? PullRequest { get; set; }

    /// <summary>Who pushed.</summary>
    public string? Author { get; set; }

    /// <summary>When. It puts the push in order among the others.</summary>
    public DateTimeOffset? PushedAt { get; set; }

    /// <summary>The commits, oldest first.</summary>
    public IList<Commit> Commits { get; } = [];

    /// <summary>Properties of your own, which the server keeps and serves back.</summary>
    public JsonObject Extra { get; } = [];

    internal void Write(ItemWriter push)
    {
        push.Require("revision", Revision ?? RevisionHash, "or 'revision_hash' is required");
        push.Id("revision", Revision);
        push.Id("revision_hash", RevisionHash);
        push.Text("branch", Branch);
        push.Text("base", Base);
        push.Value("pull_request", PullRequest);
        push.Text("author", Author);
        push.Time("push_timestamp", PushedAt);
        push.List("revisions", Commits, (commit, writer) => commit.Write(writer));
        push.Extra(Extra);
    }
}

/// <summary>One commit of a push.</summary>
public sealed class Commit
{
    /// <summary>Its id. Required.</summary>
    public string? Revision { get; set; }

    /// <summary>Who wrote it.</summary>
    public string? Author { get; set; }

    /// <summary>Its message.</summary>
    public string? Message { get; set; }

    /// <summary>When it was committed.</summary>
    public DateTimeOffset? CommittedAt { get; set; }

    /// <summary>Properties of your own, which the server keeps and serves back.</summary>
    public JsonObject Extra { get; } = [];

    internal void Write(ItemWriter commit)
    {
        commit.Require("revision", Revision);
        commit.Id("revision", Revision);
        commit.Text("author", Author);
        commit.Text("comment", Message);
        commit.Time("commit_timestamp", CommittedAt);
        commit.Extra(Extra);
    }
}
