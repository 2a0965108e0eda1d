using System.Text.Json;
using System.Text.Json.Serialization;
using Logherd.Blobs.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Blobs.Routes;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record ManifestRequest([FileHashes] SortedDictionary<string, string> Files)
    : IJsonBody<ManifestRequest>;

/// <summary>Reads file names and the SHA-512 of each. Sorted, so that the same files give the same manifest.</summary>
internal sealed class FileHashesAttribute : ReadsAttribute
{
    public override object Read(JsonInput field)
    {
        var hashes = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var (name, value) in field.RequireObject().Fields())
        {
            var hash = value.RequiredText().ToLowerInvariant();
            hashes[name] = Blob.IsHash(hash) ? hash : throw value.Invalid("must be a SHA-512, as 128 hex digits");
            if (name.Length is 0 or > BlobEndpoints.MaxNameLength)
            {
                throw field.Invalid($"must have names of 1 to {BlobEndpoints.MaxNameLength} characters");
            }
        }

        return hashes.Count <= ApiLimits.MaxManifestFiles
            ? hashes
            : throw ProblemException.TooLong("A manifest", ApiLimits.MaxManifestFiles, "files");
    }
}

/// <summary>Writes upload manifests: <c>uploaded_files.json</c>, an object from file name to URL.</summary>
internal static class ManifestEndpoints
{
    public const string ManifestName = "uploaded_files.json";

    private static readonly JsonSerializerOptions Indented = new(Json.Options) { WriteIndented = true, NewLine = "\n" };

    public static void MapManifests(this IEndpointRouteBuilder routes)
    {
        routes.MapPost(AccessRules.ProjectRoute + "/manifests", Post)
            .RequireProject(Role.Write)
            .WithTags("Blobs")
            .Describe("Write the manifest of some uploaded files");
    }

    private static async Task<Ok<StoredFile>> Post(
        string project,
        ManifestRequest body,
        HttpRequest request,
        Database database,
        [AsParameters] BlobServices services,
        CancellationToken ct)
    {
        var hashes = body.Files;
        var stored = await database.ReadAsync(
            session => BlobStore.FindHashesAsync(session, project, hashes.Values),
            ct);
        RefuseMissing(project, hashes, stored);
        var address = services.Address.For(request);
        var urls = hashes.ToDictionary(file => file.Key, file => new BlobAddress(project, file.Value).ToUrl(address));
        using var manifest = new MemoryStream(JsonSerializer.SerializeToUtf8Bytes(urls, Indented));
        using var staged = await services.Spool.StageAsync(manifest, long.MaxValue, ct);
        await services.Blobs.StoreAsync(staged, RecordAsync, ct);
        var url = new BlobAddress(project, staged.Blob.Hash).ToUrl(address);
        return TypedResults.Ok(new StoredFile(url, staged.Blob.Hash, staged.Blob.Size));

        async Task<Blob> RecordAsync(Session session, Blob blob)
        {
            // Retention may have taken a file since it was looked for. From here on they last as long as the manifest.
            var owner = await Project.LockAsync(session, project);
            RefuseMissing(project, hashes, await BlobStore.RenewAsync(session, owner, hashes.Values));
            await BlobStore.RecordAsync(session, owner, blob, ManifestName, isGzipEncoded: false);
            return blob;
        }
    }

    private static void RefuseMissing(string project, SortedDictionary<string, string> hashes, HashSet<string> stored)
    {
        var missing = hashes.Keys.Where(name => !stored.Contains(hashes[name])).ToList();
        if (missing.Count > 0)
        {
            var examples = string.Join(", ", missing.Take(10));
            throw ProblemException.BadRequest(
                $"{missing.Count} of the files have not been uploaded to '{project}': {examples}");
        }
    }
}
