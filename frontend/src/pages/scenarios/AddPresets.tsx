import { Button, Menu, Modal, Stack, Text } from "@mantine/core";
import { IconChevronDown } from "@tabler/icons-react";

import { api, refetchAll } from "../../api/client";
import { useModels } from "../../api/lists";
import { ProblemAlert } from "../../components/ProblemAlert";

export function AddPresets() {
  const models = useModels().data?.items.filter(({ headline }) => headline?.has_economy) ?? [];
  const add = api.useMutation("post", "/api/v1/scenarios/presets", { onSuccess: refetchAll });
  const settle = (option: string, value: unknown) =>
    add.variables && add.mutate({ body: { ...add.variables.body, [option]: value } });
  return (
    <>
      <Menu position="bottom-end">
        <Menu.Target>
          <Button
            variant="default"
            loading={add.isPending}
            rightSection={<IconChevronDown size={14} />}
          >
            Add the six standard shocks
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          <Menu.Label>
            {models.length ? "In the units of the model" : "Fit a model first"}
          </Menu.Label>
          {models.map(({ id, name }) => (
            <Menu.Item key={id} onClick={() => add.mutate({ body: { model_id: id } })}>
              {name}
            </Menu.Item>
          ))}
        </Menu.Dropdown>
      </Menu>
      <Modal
        opened={Boolean(add.error)}
        onClose={add.reset}
        title="The six standard shocks"
        centered
        size="lg"
        closeButtonProps={{ "aria-label": "Close" }}
      >
        <Stack>
          <Text>
            GDP falls 2.5% a quarter, the interest rate rises 150 basis points, or both; for one
            quarter or four. The model needs GDP growth and an interest rate.
          </Text>
          <ProblemAlert error={add.error} onSettle={settle} />
        </Stack>
      </Modal>
    </>
  );
}
