using Logherd.Web.Site;

namespace Logherd.Web.Jobs;

/// <summary>One of a job's files.</summary>
/// <param name="Name">As the manifest gives it.</param>
/// <param name="Size">Null unless it is stored here.</param>
/// <param name="StoredAt">Its address on this server, if it is stored here.</param>
/// <param name="Url">The address that the sender gave.</param>
internal sealed record JobFile(string Name, long? Size, string? StoredAt, string? Url)
{
    private static readonly string[] PictureTypes = [".png", ".jpg", ".jpeg", ".gif", ".webp"];

    public bool HasExpired { get; init; }

    /// <summary>
    /// Only what is stored here is shown inline, so that a page never makes a browser call another host.
    /// </summary>
    public bool IsPicture =>
        StoredAt is not null && PictureTypes.Contains(Path.GetExtension(Name), StringComparer.OrdinalIgnoreCase);

    public static JobFile From(Row row, Links links)
    {
        var size = row.Whole("size");
        var storedAt = size is null ? null : $"{links.Api}/blobs/sha512/{row.Text("hash")}";
        return new JobFile(row.Text("name")!, size, storedAt, row.Text("url")) { HasExpired = row.Flag("expired") };
    }

    /// <summary>A report names an attachment by its path on the machine that ran the test.</summary>
    public bool IsAttachment(string path)
    {
        var attachment = "/" + path.Replace('\\', '/');
        return attachment.EndsWith("/" + Name, StringComparison.Ordinal)
            || ("/" + Name).EndsWith(attachment, StringComparison.Ordinal);
    }
}
