using Logherd.Features.Jobs;
using Logherd.Web.Site;

namespace Logherd.Web.Jobs;

internal static class JobFiles
{
    private static readonly string[] PictureTypes = [".png", ".jpg", ".jpeg", ".gif", ".webp"];

    /// <summary>A file's address on this server, if it is stored here.</summary>
    public static string? Stored(this Links links, JobFile file) =>
        file.Size is null ? null : $"{links.Api}/blobs/sha512/{file.Hash}";

    /// <summary>
    /// Only what is stored here is shown inline, so that a page never makes a browser call another host.
    /// </summary>
    public static bool IsPicture(this JobFile file) =>
        file.Size is not null && PictureTypes.Contains(Path.GetExtension(file.Name), StringComparer.OrdinalIgnoreCase);

    /// <summary>A report names an attachment by its path on the machine that ran the test.</summary>
    public static bool IsAttachment(this JobFile file, string path)
    {
        var attachment = "/" + path.Replace('\\', '/');
        return attachment.EndsWith("/" + file.Name, StringComparison.Ordinal)
            || ("/" + file.Name).EndsWith(attachment, StringComparison.Ordinal);
    }
}
