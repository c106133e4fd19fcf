import { Button, Menu } from "@mantine/core";
import { IconChevronDown } from "@tabler/icons-react";

interface Props {
  label?: string;
  compact?: boolean;
  /** An address under /api/v1, or a function that saves a file. */
  files: Record<string, string | (() => void)>;
}

export function DownloadMenu({ label = "Download", files, compact }: Props) {
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <Button
          variant={compact ? "subtle" : "default"}
          size={compact ? "compact-xs" : "sm"}
          rightSection={<IconChevronDown size={14} />}
        >
          {label}
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        {Object.entries(files).map(([name, file]) =>
          typeof file === "string" ? (
            <Menu.Item key={name} component="a" href={`/api/v1${file}`} download>
              {name}
            </Menu.Item>
          ) : (
            <Menu.Item key={name} onClick={file}>
              {name}
            </Menu.Item>
          ),
        )}
      </Menu.Dropdown>
    </Menu>
  );
}

export function TemplateMenu({ name }: { name: string }) {
  const files = { "Excel workbook": `/templates/${name}`, CSV: `/templates/${name}?format=csv` };
  return <DownloadMenu label="Template" files={files} />;
}
