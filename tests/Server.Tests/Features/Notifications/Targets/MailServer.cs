using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Logherd.Server.Tests;

/// <summary>
/// Runs <c>mail_server.py</c> with a certificate of its own. Without Debian's python3-aiosmtpd the test skips.
/// </summary>
internal sealed class MailServer : IAsyncDisposable
{
    public const string User = "ci@example.com";
    public const string Password = "hunter2 with spaces";

    private const string Python = "/usr/bin/python3";
    private const int LacksModule = 77;

    private readonly Workspace _folder = new();
    private readonly Process _process;
    private JsonElement _ports;

    private MailServer()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Logherd test mail", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        CertificateFile = _folder.Write(
            "mail.pem", $"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n");

        var script = Repository.PathOf("tests/Server.Tests/Features/Notifications/Targets/mail_server.py");
        _process = Process.Start(new ProcessStartInfo(Python, ["-W", "ignore", script, CertificateFile, User, Password])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
    }

    public string CertificateFile { get; }

    public static async Task<MailServer> StartAsync()
    {
        Assert.SkipUnless(File.Exists(Python), $"{Python} is not installed.");
        var server = new MailServer();
        if (await server.ReadLineAsync() is not { } ports)
        {
            await server._process.WaitForExitAsync();
            var exitCode = server._process.ExitCode;
            await server.DisposeAsync();
            Assert.SkipWhen(exitCode == LacksModule, "python3-aiosmtpd is not installed; scripts/test installs it.");
            throw new InvalidOperationException($"The mail server ended with the code {exitCode}.");
        }

        server._ports = JsonElement.Parse(ports);
        return server;
    }

    /// <param name="kind"><c>tls</c>, <c>starttls</c> or <c>plain</c>.</param>
    public string UrlOf(string kind) => $"{(kind == "tls" ? "smtps" : "smtp")}://127.0.0.1:{_ports.Number(kind)}";

    public async Task<JsonElement> NextMailAsync() => JsonElement.Parse((await ReadLineAsync())!);

    public async ValueTask DisposeAsync()
    {
        _process.Kill();
        await _process.WaitForExitAsync();
        _process.Dispose();
        _folder.Dispose();
    }

    private Task<string?> ReadLineAsync() => _process.StandardOutput.ReadLineAsync().WaitAsync(Eventually.Limit);
}
