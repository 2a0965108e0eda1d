using System.Text.RegularExpressions;

namespace Logherd.Features.Retention;

/// <summary>
/// Finds the uploads that pinned pushes only link to, in an artifact such as Job Info or in a line that blobber printed.
/// No job lists them, so they would go by their own age.
/// </summary>
internal static partial class PinnedLinks
{
    public static async IAsyncEnumerable<string> FindHashesAsync(RetentionBatches batches)
    {
        const string findPins = "SELECT id FROM pushes WHERE project_id = @Id AND is_pinned";
        const string findTexts = """
            SELECT content FROM artifacts WHERE push_id = @pushId AND content LIKE '%sha512%'
            UNION ALL
            SELECT content FROM jobs JOIN artifacts ON job_id = jobs.id WHERE jobs.push_id = @pushId AND content LIKE '%sha512%'
            UNION ALL
            SELECT summary FROM jobs JOIN logs ON job_id = jobs.id WHERE push_id = @pushId AND summary LIKE '%sha512%'
            """;
        var pins = await batches.ReadAsync(session => session.QueryAsync<long>(findPins, new { batches.Plan.Project.Id }));
        foreach (var pushId in pins)
        {
            var texts = await batches.ReadAsync(session => session.QueryAsync<string>(findTexts, new { pushId }));
            foreach (var link in texts.SelectMany(text => EndOfBlobUrl().Matches(text)))
            {
                yield return link.Groups["hash"].Value;
            }
        }
    }

    /// <summary>The texts are JSON, in which a slash may be escaped.</summary>
    [GeneratedRegex(@"/sha512\\*/(?<hash>[0-9a-f]{128})")]
    private static partial Regex EndOfBlobUrl();
}
