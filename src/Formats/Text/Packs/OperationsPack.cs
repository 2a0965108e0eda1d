using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>Git, downloads, system packages, containers and deployment.</summary>
internal static class OperationsPack
{
    public static readonly PackRule[] Rules =
    [
        // Git and Mercurial
        Diagnosis("CONFLICT (", @"^CONFLICT \("),
        Diagnosis(
            "detected dubious ownership|reference is not a tree|couldn't find remote ref|could not read Username"),
        Message("fatal: |abort: ", @"^(fatal|abort): (?!\[)"),
        Message("! [rejected]|! [remote rejected]|Permission denied (publickey|Host key verification failed"),

        // Downloads
        Message("curl: (|wget: ", @"^(curl: \(\d+\)|wget: (unable|server returned|bad address))"),
        Message("ERROR 4|ERROR 5", @"ERROR [45]\d\d: "),
        Message(
            "Could not resolve host|Temporary failure in name resolution|certificate verify failed"
            + "|API rate limit exceeded"),
        Message("ECONNRESET|ECONNREFUSED|ETIMEDOUT|ENOTFOUND|EAI_AGAIN", @"(read|connect|getaddrinfo) E[A-Z_]+"),

        // apt, dpkg, apk, dnf and Homebrew
        Diagnosis(
            "E: Unable|E: Failed|E: Package|E: Could|E: Version|E: The repo|E: Sub-process|E: There|E: Unmet",
            "^E: "),
        Diagnosis(
            "have unmet dependencies|dpkg: error processing|ERROR: unable to select packages"
            + "|Error: Unable to find a match"),
        Diagnosis("No available formula"),

        // Docker
        Summary("failed to solve: |failed to build: ", "(?i)^error"),
        Diagnosis(
            "Error response from daemon|Cannot connect to the Docker daemon|toomanyrequests: |pull access denied"),
        Diagnosis("COPY failed: |manifest unknown|no matching manifest for"),
        Diagnosis(" DL3| DL4", @":\d+ DL\d{4}"),

        // Kubernetes, Helm, Terraform and Ansible
        Diagnosis("Error from server|UPGRADE FAILED: |INSTALLATION FAILED: |error: timed out waiting for"),
        Diagnosis("│ Error: "),
        Diagnosis("]: FAILED! =>|]: UNREACHABLE! =>|ERROR! ", @"^(fatal: \[|ERROR! )"),
        Diagnosis("An error occurred (", @"\) when calling the "),

        // Files
        Message(
            "No such file or directory|Permission denied|Operation not permitted|Read-only file system",
            @"^[\w./-]+: .*(directory|denied|permitted|system)$"),
    ];
}
