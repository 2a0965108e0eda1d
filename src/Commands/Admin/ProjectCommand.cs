namespace Logherd.Commands.Admin;

/// <summary><c>logherd project</c>: lists projects, and changes their settings.</summary>
internal static class ProjectCommand
{
    public static Command Create() => new("project", "List projects, and change their settings")
    {
        new ListCommand("list", "List the projects that you may read", example: "--where private=true")
            .Reads("/api/v1/projects", ["name", "private", "last_pushed_at"]),
        SetPrivacy("private", "Let only its tokens read a project; makes it if it is new", isPrivate: true),
        SetPrivacy("public", "Let anyone read a project; makes it if it is new", isPrivate: false),
        Set(),
    };

    private static ClientCommand Set()
    {
        var argument = new Operand<string>("NAME", "The project");
        var branch = new Flag<string>("--default-branch BRANCH", "Its default branch, until a job names another")
        {
            Required = true,
        };
        var command = new ClientCommand(
            "set", "Change a project's settings; makes it if it is new", example: "shop --default-branch master");
        command.Add(argument, branch);
        return command.Runs(async call =>
        {
            var name = ClientCall.CheckProject(call.Get(argument));
            var project = await call.SendAsync(
                HttpMethod.Patch, $"/api/v1/projects/{name}", new { DefaultBranch = call.Given(branch) });
            return call.Succeed(project, $"The default branch of {name} is {call.Given(branch) ?? "not set"}.");
        });
    }

    private static ClientCommand SetPrivacy(string word, string description, bool isPrivate)
    {
        var argument = new Operand<string>("NAME", "The project");
        return new ClientCommand(word, description, example: "shop") { argument }.Runs(async call =>
        {
            var name = ClientCall.CheckProject(call.Get(argument));
            var project = await call.SendAsync(
                HttpMethod.Patch, $"/api/v1/projects/{name}", new { Private = isPrivate });
            return call.Succeed(project, $"The project {name} is {word}.");
        });
    }
}
