using System.Globalization;
using Logherd.Ingest.Collections;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Sources;

/// <summary>One answer of a Mercurial pushlog.</summary>
/// <param name="Pushes">Oldest first.</param>
/// <param name="Position">The id to go on from.</param>
/// <param name="HasMore">The next page can be asked for at once.</param>
internal sealed record PushlogPage(List<PushSubmission> Pushes, long Position, bool HasMore)
{
    /// <summary>A merge can bring thousands of changesets, each with the names of its files.</summary>
    private const int PushesPerPage = 20;

    /// <summary>Without a position, a pushlog answers with its latest ten pushes.</summary>
    public static string AddressOf(string repository, long? position) =>
        $"{repository}/json-pushes?version=2&full=1"
        + (position is null ? "" : $"&startID={position}&endID={position + PushesPerPage}");

    /// <summary>Reads the answer to <see cref="AddressOf"/> with the same position.</summary>
    public static PushlogPage Read(JsonInput answer, long? position)
    {
        if (!answer.Has("lastpushid"))
        {
            throw answer["lastpushid"].Invalid("is missing, so this is no pushlog of version 2");
        }

        // An empty repository has an empty text for it.
        var latest = answer["lastpushid"].Integer() ?? 0;
        if (latest < position)
        {
            // The repository was reset, so all that it has now is new.
            return new PushlogPage([], Position: 0, HasMore: latest > 0);
        }

        var pushes = answer["pushes"].RequireObject().Fields()
            .Select(push => (Id: ReadId(push.Name, push.Value), Push: ReadPush(push.Value)))
            .OrderBy(push => push.Id)
            .ToList();

        // Ids can have gaps, but only a page that lies wholly before the latest push is sure to stay empty.
        var passed = position + PushesPerPage < latest ? position + PushesPerPage : position;
        var reached = Math.Max(pushes.LastOrDefault().Id, passed ?? 0);
        var hasMore = reached < latest && reached != position;
        return new PushlogPage([.. pushes.Select(push => push.Push).OfType<PushSubmission>()], reached, hasMore);
    }

    private static long ReadId(string name, JsonInput push) =>
        int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var id)
            ? id
            : throw push.Invalid("must have a number as its name");

    /// <summary>Null for a push whose changesets have all been hidden since.</summary>
    private static PushSubmission? ReadPush(JsonInput push)
    {
        var changesets = push["changesets"].Items().ToList();
        var commits = changesets.ConvertAll(ReadCommit);
        return commits.Count == 0 ? null : new PushSubmission
        {
            Revision = commits[^1].Revision,
            Branch = changesets[^1]["branch"].Text(),
            Author = push["user"].Text() ?? commits[^1].Author,
            PushedAt = push["date"].Timestamp(),
            IsDescription = true,
            Commits = commits,
        };
    }

    private static CommitSubmission ReadCommit(JsonInput changeset) => new(changeset["node"].RequiredText(Revisions.MaxLength))
    {
        Author = changeset["author"].Text(),
        Message = changeset["desc"].Text(),
    };
}
