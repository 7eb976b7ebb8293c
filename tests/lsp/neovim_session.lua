-- What a user does in Neovim with walk.py open. It writes what they would see to seen.json.
local seen = {}

local function wait(condition)
  assert(vim.wait(600000, condition, 50), "nothing came")
end

local function mark(code)
  wait(function() return (vim.diagnostic.get(0)[1] or {}).code == code end)
  seen[code] = vim.diagnostic.get(0)[1].message
end

local function bounds()
  if vim.lsp.inlay_hint then
    return vim.tbl_map(function(each) return each.inlay_hint.label end, vim.lsp.inlay_hint.get({ bufnr = 0 }))
  end
  vim.cmd("doautocmd CursorHold")
  local lenses = vim.lsp.codelens.get(vim.api.nvim_get_current_buf())
  return vim.tbl_map(function(lens) return lens.command.title end, lenses)
end

local function session()
  mark("refuted")
  vim.ui.select = function(actions, _, choose) choose(actions[1], 1) end
  vim.api.nvim_win_set_cursor(0, { 6, 0 })
  vim.lsp.buf.code_action()
  mark("proved")
  vim.cmd("write")
  wait(function() return #bounds() > 0 end)
  seen.bounds = bounds()
  vim.lsp.buf.hover()
  wait(function() return #vim.api.nvim_list_wins() > 1 end)
  local popup = vim.api.nvim_win_get_buf(vim.api.nvim_list_wins()[2])
  seen.hover = table.concat(vim.api.nvim_buf_get_lines(popup, 0, -1, false), "\n")
end

seen.ok, seen.error = pcall(session)
vim.fn.writefile({ vim.json.encode(seen) }, "seen.json")
vim.cmd("qall!")
