using Logherd.Blobs.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Blobs.Routes;

internal sealed record StoredFile(string Url, string Hash, long Size);

internal static class BlobEndpoints
{
    public const int MaxNameLength = 1000;

    private const string BlobRoute = AccessRules.ProjectRoute + "/blobs/sha512/{hash}";
    private static readonly string[] GetOrHead = [HttpMethods.Get, HttpMethods.Head];

    public static void MapBlobRoutes(this IEndpointRouteBuilder routes)
    {
        var blobs = routes.MapGroup("").WithTags("Blobs");
        blobs.MapPut(BlobRoute, Put)
            .RequireProject(Role.Write)
            .Describe("Store a file under its SHA-512")
            .WithParameter("name", "The file's name, which decides the content type that it is served with.")
            .WithRawBody();
        blobs.MapMethods(BlobRoute, GetOrHead, GetAsSent)
            .RequireProject(Role.Read)
            .Describe("Get a blob, byte for byte; supports Range and If-None-Match");
        blobs.MapMethods("/blobs/{project}/sha512/{hash}", GetOrHead, GetAsFile)
            .RequireProject(Role.Read)
            .Describe(
                "Get a blob by the URL that its upload gave; a file that blobber gzipped has Content-Encoding: gzip");
    }

    private static async Task<Ok<StoredFile>> Put(
        string project,
        string hash,
        HttpRequest request,
        [AsParameters] BlobServices services,
        CancellationToken ct)
    {
        var expected = ReadHash(hash);
        var name = request.Query.Text("name", MaxNameLength);
        request.LimitBody(services.Options.MaxBytes);
        using var staged = await services.Spool.StageAsync(request.Body, ct);
        var blob = staged.Blob;
        if (blob.Hash != expected)
        {
            throw ProblemException.BadRequest(
                $"The hash in the URL does not match the {blob.Size:N0} bytes that arrived, whose SHA-512 is "
                + $"{blob.Hash}. Nothing was stored.");
        }

        await services.Blobs.SaveAsync(project, staged, name, isGzipEncoded: false, ct);
        var url = new BlobAddress(project, blob.Hash).ToUrl(services.Address.For(request));
        return TypedResults.Ok(new StoredFile(url, blob.Hash, blob.Size));
    }

    private static async Task<IResult> GetAsSent(string hash, HttpContext context, BlobStore blobs)
    {
        var upload = await FindAsync(hash, context, blobs);
        var name = upload.IsGzipEncoded ? upload.Name + ".gz" : upload.Name;
        return BlobDownload.Serve(context, blobs, upload with { Name = name, IsGzipEncoded = false });
    }

    private static async Task<IResult> GetAsFile(string hash, HttpContext context, BlobStore blobs) =>
        BlobDownload.Serve(context, blobs, await FindAsync(hash, context, blobs));

    private static async Task<Upload> FindAsync(string hashText, HttpContext context, BlobStore blobs)
    {
        var (project, hash, ct) = (context.Project(), ReadHash(hashText), context.RequestAborted);
        if (HttpMethods.IsHead(context.Request.Method) && context.Caller().Can(Role.Write, project.Name))
        {
            await blobs.RenewIfAtRiskAsync(project, hash, ct);
        }

        if (await blobs.FindAsync(project.Id, hash, ct) is { } upload)
        {
            return upload;
        }

        throw await blobs.HasExpiredAsync(project.Id, hash, ct)
            ? new ExpiredException("The file has")
            : ProblemException.NotFound($"The project '{project.Name}' has no blob with this hash.");
    }

    private static string ReadHash(string text)
    {
        var hash = text.ToLowerInvariant();
        return Blob.IsHash(hash)
            ? hash
            : throw new InvalidFieldException("hash", "must be a SHA-512, as 128 hex digits");
    }
}
