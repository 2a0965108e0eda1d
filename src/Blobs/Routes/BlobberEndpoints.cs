using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Blobs.Routes;

internal sealed record BlobberWhitelist(IReadOnlyList<string> Whitelist);

/// <summary>The protocol of Mozilla's blobber, with its statuses and its messages word for word.</summary>
internal static class BlobberEndpoints
{
    private const string TooLarge = "File size exceeds size limit!";
    private const int FormOverhead = 256 << 10;

    /// <summary>Blobber allows 1,950 characters of metadata, of which its own entries take about 150.</summary>
    private const int MaxNameAndBranch = 1800;

    public static void MapBlobber(this IEndpointRouteBuilder routes)
    {
        var blobber = routes.MapGroup("/blobs").WithTags("Blobber").LeaveAccessToHandler();
        blobber.MapGet("/whitelist", GetWhitelist).Describe("The file types that blobber's client may upload");
        blobber.MapPost("/{algorithm}/{hash}", Post).Describe("Upload a file as blobber's client does");
    }

    private static Ok<BlobberWhitelist> GetWhitelist(BlobOptions options) =>
        TypedResults.Ok(new BlobberWhitelist(options.FileTypes));

    private static async Task<IResult> Post(
        string algorithm,
        string hash,
        HttpContext context,
        [AsParameters] BlobServices services)
    {
        try
        {
            CheckCaller(context.Caller());
            Check(algorithm == "sha512", "Only sha512 is supported!");
            await StoreAsync(hash, context, services);

            // The client takes any other status for a failure, even 200.
            return TypedResults.StatusCode(StatusCodes.Status202Accepted);
        }
        catch (Exception fault)
            when (fault is ProblemException { Status: 413 } or BadHttpRequestException { StatusCode: 413 })
        {
            return Refuse(context, StatusCodes.Status403Forbidden, TooLarge);
        }
        catch (ProblemException problem)
        {
            return Refuse(context, problem.Status, problem.Message);
        }
    }

    private static async Task StoreAsync(string hash, HttpContext context, BlobServices services)
    {
        var ct = context.RequestAborted;
        context.Request.LimitBody(services.Options.MaxBytes + FormOverhead);
        using var form = new BlobberForm();
        await form.ReadAsync(context.Request, services.Spool, ct);
        var file = form.File ?? throw Forbidden("Missing uploaded file!");
        Check(file.Blob.Hash == hash, "Invalid hash!");
        var project = CheckMetadata(form, services.Options);
        Check(context.Caller().Can(Role.Write, project), $"The token may not write to the project {project}!");

        // Blobber takes the client's word for it. A wrong Content-Encoding would make the file unreadable.
        var isGzipEncoded = form.IsCompressed && file.Blob.Prefix.Length > 0;
        await services.Blobs.SaveAsync(project, file, form.FileName, isGzipEncoded, ct);
        var headers = context.Response.Headers;
        headers["x-blob-url"] = new BlobAddress(project, hash).ToUrl(services.Address.For(context.Request));
        headers["x-blob-filename"] = ToHeaderText(form.FileName);
    }

    private static void CheckCaller(Caller caller)
    {
        if (caller == Caller.Anonymous)
        {
            throw new ProblemException(StatusCodes.Status401Unauthorized, "Authentication required!");
        }

        Check(caller.Tokens.Any(token => token.Role >= Role.Write), "Authentication failed!");
    }

    /// <returns>The project that the branch names.</returns>
    private static string CheckMetadata(BlobberForm form, BlobOptions options)
    {
        var branch = form.Branch ?? "";
        Check(!string.IsNullOrWhiteSpace(branch), "Metadata branch field missing!");
        Check(options.FileTypes.Contains(BlobDownload.ExtensionOf(form.FileName)), "File type not allowed on server!");
        Check(branch.Length + form.FileName.Length <= MaxNameAndBranch, "Metadata limit exceeded!");
        var project = ProjectNames.ForBranch(branch);
        Check(ProjectNames.IsValid(project), $"The branch must be {ProjectNames.Rule}!");
        return project;
    }

    private static void Check(bool holds, string message)
    {
        if (!holds)
        {
            throw Forbidden(message);
        }
    }

    private static ProblemException Forbidden(string message) => new(StatusCodes.Status403Forbidden, message);

    /// <summary>The client logs the header and ignores the body. The body is for people with curl.</summary>
    private static ContentHttpResult Refuse(HttpContext context, int status, string message)
    {
        context.Response.Headers["x-blobber-msg"] = message;
        return TypedResults.Text(message + "\n", "text/plain", statusCode: status);
    }

    private static string ToHeaderText(string name) =>
        name.AsSpan().ContainsAnyExceptInRange(' ', '~') ? Uri.EscapeDataString(name) : name;
}
