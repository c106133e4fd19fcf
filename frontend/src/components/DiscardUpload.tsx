import { Button } from "@mantine/core";
import { useNavigate } from "react-router";

import { api, byId } from "../api/client";

export function DiscardUpload({ id, back }: { id: string; back: string }) {
  const navigate = useNavigate();
  const discard = api.useMutation("delete", "/api/v1/uploads/{id}", {
    onSettled: () => navigate(back, { replace: true }),
  });
  return (
    <Button variant="default" onClick={() => discard.mutate(byId(id))}>
      Discard the file
    </Button>
  );
}
